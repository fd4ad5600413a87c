import type { Migration } from './migration.js';

// Identity keys are binary: under the usual collations Zoe equals zoë.
const CODE = 'VARCHAR(64) COLLATE utf8mb4_bin NOT NULL';
const NAME = 'VARCHAR(255) COLLATE utf8mb4_bin NOT NULL';
const TEXT = 'MEDIUMTEXT NOT NULL';
const FLAG = 'TINYINT NOT NULL';
const WORKFLOW = 'workflow_code VARCHAR(4) NOT NULL';
const TIMES = `time_checked_out DATETIME NULL, time_approved DATETIME NULL, approver_comments ${TEXT},
  resolution_code VARCHAR(4) NOT NULL`;
const APPROVAL = `approver_id INT NOT NULL, ${TIMES}, FOREIGN KEY (approver_id) REFERENCES users (user_id)`;
const OF_STORY = 'FOREIGN KEY (story_id) REFERENCES stories (story_id)';
const OF_PEN_NAME = 'FOREIGN KEY (pen_name_id) REFERENCES pen_names (pen_name_id)';
const OF_CHAPTER = 'FOREIGN KEY (chapter_id) REFERENCES chapters (chapter_id)';
const VERSION_KEY = 'PRIMARY KEY (chapter_id, chapter_version_id)';
const OF_CHAPTER_VERSION = `FOREIGN KEY (chapter_id, chapter_version_id)
  REFERENCES chapter_versions (chapter_id, chapter_version_id)`;

export const myrtle: Migration = {
  name: '001-myrtle',
  tables: {
    rating_values: `rating_code ${NAME} PRIMARY KEY, rating_description ${TEXT}, rating_sort_order INT NOT NULL`,
    spoiler_values: `spoiler_code ${CODE} PRIMARY KEY, spoiler_name ${TEXT}, spoiler_sort_order INT NOT NULL`,
    character_values: `character_code ${CODE} PRIMARY KEY, character_name ${TEXT}, sort_order INT NOT NULL`,
    genre_values: `genre_name ${NAME} PRIMARY KEY`,
    language_values: `language_code ${CODE} PRIMARY KEY, language_name ${TEXT}`,
    house_values: `house_code ${CODE} PRIMARY KEY, house_name ${TEXT}, house_description ${TEXT}, house_color ${TEXT},
      house_rb_url ${TEXT}, house_domain ${TEXT}, house_directory ${TEXT}, house_sort_order INT NOT NULL`,
    era_values: `era_code ${CODE} PRIMARY KEY, era_sort_order INT NOT NULL`,
    fandom_era_values: `fandom_era_id INT PRIMARY KEY, fandom_era_name ${TEXT}, fandom_era_sort_order INT NOT NULL`,

    users: `user_id INT PRIMARY KEY, is_enabled ${FLAG}, username ${NAME} UNIQUE, forum_user_id INT NULL`,
    pen_names: `pen_name_id INT PRIMARY KEY, user_id INT NULL, email ${TEXT}, display_favorites ${FLAG},
      display_email ${FLAG}, ${WORKFLOW}, FOREIGN KEY (user_id) REFERENCES users (user_id)`,
    pen_name_versions: `pen_name_version_id INT PRIMARY KEY, pen_name_id INT NOT NULL,
      pen_name MEDIUMTEXT COLLATE utf8mb4_bin NOT NULL, time_submitted DATETIME NULL, author_comments ${TEXT},
      ${OF_PEN_NAME}`,
    pen_name_workflow: `pen_name_version_id INT PRIMARY KEY, pen_name_id INT NOT NULL, ${APPROVAL}, ${OF_PEN_NAME},
      FOREIGN KEY (pen_name_version_id) REFERENCES pen_name_versions (pen_name_version_id)`,

    stories: `story_id INT PRIMARY KEY, pen_name_id INT NOT NULL, house_code ${CODE}, rating_code ${NAME},
      language_code ${CODE}, era_code ${CODE}, fandom_era_id INT NULL, other_spoilers ${TEXT}, is_published ${FLAG},
      is_completed ${FLAG}, allow_pdf ${FLAG}, review_forum_id INT NULL, ${WORKFLOW}, ${OF_PEN_NAME},
      FOREIGN KEY (house_code) REFERENCES house_values (house_code),
      FOREIGN KEY (rating_code) REFERENCES rating_values (rating_code),
      FOREIGN KEY (language_code) REFERENCES language_values (language_code),
      FOREIGN KEY (era_code) REFERENCES era_values (era_code),
      FOREIGN KEY (fandom_era_id) REFERENCES fandom_era_values (fandom_era_id)`,
    stories_seq: 'next_id INT PRIMARY KEY',
    story_submissions: `story_id INT PRIMARY KEY, time_started DATETIME NULL, ${OF_STORY}`,
    story_versions: `story_version_id INT PRIMARY KEY, story_id INT NOT NULL, title ${TEXT}, summary ${TEXT},
      time_submitted DATETIME NULL, author_comments ${TEXT}, ${OF_STORY}`,
    story_workflow: `story_version_id INT PRIMARY KEY, story_id INT NOT NULL, ${APPROVAL}, ${OF_STORY},
      FOREIGN KEY (story_version_id) REFERENCES story_versions (story_version_id)`,
    story_spoilers: `story_id INT NOT NULL, spoiler_code ${CODE}, PRIMARY KEY (story_id, spoiler_code), ${OF_STORY},
      FOREIGN KEY (spoiler_code) REFERENCES spoiler_values (spoiler_code)`,
    story_characters: `story_id INT NOT NULL, character_code ${CODE}, PRIMARY KEY (story_id, character_code),
      ${OF_STORY}, FOREIGN KEY (character_code) REFERENCES character_values (character_code)`,
    story_genres: `story_id INT NOT NULL, genre_name ${NAME}, rank_order INT NOT NULL,
      PRIMARY KEY (story_id, genre_name), ${OF_STORY}, FOREIGN KEY (genre_name) REFERENCES genre_values (genre_name)`,
    story_ships: `story_id INT NOT NULL, ship_char1_code ${CODE}, ship_char2_code ${CODE},
      PRIMARY KEY (story_id, ship_char1_code, ship_char2_code), ${OF_STORY},
      FOREIGN KEY (ship_char1_code) REFERENCES character_values (character_code),
      FOREIGN KEY (ship_char2_code) REFERENCES character_values (character_code)`,

    chapters: `chapter_id INT PRIMARY KEY, story_id INT NOT NULL, hits INT NOT NULL, published_date DATETIME NULL,
      modified_date DATETIME NULL, sort_order INT NOT NULL, autonumber ${FLAG}, review_thread_id INT NULL, ${WORKFLOW},
      KEY reading_order (story_id, sort_order), ${OF_STORY}`,
    chapter_versions: `chapter_id INT NOT NULL, chapter_version_id INT NOT NULL, time_submitted DATETIME NULL,
      author_comments ${TEXT}, word_count INT NOT NULL, character_count INT NOT NULL, ${VERSION_KEY}, ${OF_CHAPTER}`,
    chapter_content: `chapter_id INT NOT NULL, chapter_version_id INT NOT NULL, chapter_title ${TEXT},
      chapter_summary LONGTEXT NOT NULL, chapter_disclaimer LONGTEXT NOT NULL, chapter_pre_notes LONGTEXT NOT NULL,
      chapter_post_notes LONGTEXT NOT NULL, chapter_body LONGTEXT NOT NULL, is_published ${FLAG}, ${VERSION_KEY},
      ${OF_CHAPTER_VERSION}`,
    chapter_workflow: `chapter_id INT NOT NULL, chapter_version_id INT NOT NULL, ${TIMES}, ${VERSION_KEY},
      ${OF_CHAPTER_VERSION}`,
    // legacy_url_id is the chapter's id, or minus the story's for a story's own page.
    legacy_urls: `url MEDIUMTEXT COLLATE utf8mb4_bin NOT NULL, story_id INT NOT NULL, chapter_id INT NULL,
      legacy_url_id INT PRIMARY KEY, ${OF_STORY}, ${OF_CHAPTER}`,
  },
};
