import type { Migration } from './migration.js';

const OF_STORY = 'FOREIGN KEY (story_id) REFERENCES stories (story_id)';
const OF_PEN_NAME = 'FOREIGN KEY (pen_name_id) REFERENCES pen_names (pen_name_id)';
const OF_SERIES = 'FOREIGN KEY (series_id) REFERENCES series (series_id)';

/** What eFiction and Automated Archive have and Myrtle lacks. */
export const community: Migration = {
  name: '003-community',
  tables: {
    story_coauthors: `story_id INT NOT NULL, pen_name_id INT NOT NULL, PRIMARY KEY (story_id, pen_name_id),
      ${OF_STORY}, ${OF_PEN_NAME}`,
    story_tags: `story_id INT NOT NULL, kind VARCHAR(255) COLLATE utf8mb4_bin NOT NULL, name MEDIUMTEXT NOT NULL,
      sort_order INT NOT NULL, PRIMARY KEY (story_id, sort_order), ${OF_STORY}`,
    series: `series_id INT PRIMARY KEY, pen_name_id INT NULL, parent_series_id INT NULL, title MEDIUMTEXT NOT NULL,
      summary MEDIUMTEXT NOT NULL, ${OF_PEN_NAME}, FOREIGN KEY (parent_series_id) REFERENCES series (series_id)`,
    series_stories: `series_id INT NOT NULL, story_id INT NOT NULL, sort_order INT NOT NULL,
      PRIMARY KEY (series_id, story_id), ${OF_SERIES}, ${OF_STORY}`,
    comments: `comment_id INT PRIMARY KEY, story_id INT NULL, chapter_id INT NULL, series_id INT NULL,
      pen_name_id INT NULL, author_name MEDIUMTEXT NOT NULL, body MEDIUMTEXT NOT NULL, score INT NULL,
      time_posted DATETIME NULL, ${OF_STORY}, ${OF_SERIES}, ${OF_PEN_NAME},
      FOREIGN KEY (chapter_id) REFERENCES chapters (chapter_id)`,
  },
};
