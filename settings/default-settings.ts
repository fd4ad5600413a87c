import type { Settings, SettingsOverrides } from './settings.js';

/** Code, name, then the keywords that mean the character. */
const CHARACTERS = [
  ['HP', 'Harry Potter', 'harry'],
  ['HG', 'Hermione Granger', 'hermione'],
  ['RW', 'Ron Weasley', 'ron'],
  ['DM', 'Draco Malfoy', 'draco'],
  ['GW', 'Ginny Weasley', 'ginny'],
  ['SS', 'Severus Snape', 'snape', 'severus'],
  ['SB', 'Sirius Black', 'sirius'],
  ['RL', 'Remus Lupin', 'lupin', 'remus'],
  ['AD', 'Albus Dumbledore', 'dumbledore', 'albus'],
  ['LV', 'Lord Voldemort', 'voldemort'],
  ['NL', 'Neville Longbottom', 'neville'],
  ['LL', 'Luna Lovegood', 'luna'],
  ['JP', 'James Potter', 'james'],
  ['LE', 'Lily Evans', 'lily'],
  ['LM', 'Lucius Malfoy', 'lucius'],
  ['MM', 'Minerva McGonagall', 'mcgonagall', 'minerva'],
  ['RH', 'Rubeus Hagrid', 'hagrid'],
  ['NT', 'Nymphadora Tonks', 'tonks'],
  ['CC', 'Cho Chang', 'cho'],
  ['PP', 'Peter Pettigrew', 'pettigrew', 'wormtail'],
] as const;

const MEBIBYTE = 1024 * 1024;

/** FictionAlley's values. */
export const DEFAULT_SETTINGS: Settings = {
  houses: [
    { folder: 'schnoogle', code: 'SCH', name: 'Schnoogle', description: 'Novel-length stories' },
    { folder: 'riddikulus', code: 'RID', name: 'Riddikulus', description: 'Humour' },
    { folder: 'astronomytower', code: 'AT', name: 'Astronomy Tower', description: 'Romance' },
    { folder: 'thedarkarts', code: 'TDA', name: 'The Dark Arts', description: 'Drama and angst' },
  ],
  labels: {
    title: ['Title'],
    authorName: ['Author name', 'Author'],
    authorEmail: ['Author email', 'Email'],
    genre: ['Category', 'Genre'],
    subgenre: ['Sub Category', 'Sub Genre'],
    keywords: ['Keywords'],
    rating: ['Rating', 'Rated'],
    spoilers: ['Spoilers'],
    summary: ['Summary'],
    disclaimer: ['Disclaimer'],
    notes: ['Author notes', 'A/N'],
  },
  markers: {
    headerStart: ['headerstart'],
    headerEnd: ['headerend'],
    footerStart: ['footerstart'],
    reviewLink: ['newreply.php'],
    reviewText: ['Read? Review!'],
    disclaimerEnd: ['infringement is intended.'],
    siteFooter: [],
    completed: ['[complete]', '[completed]'],
    storyStart: [],
    storyEnd: ['<!-- COMMENTLINK START -->'],
  },
  ratings: ['G', 'PG', 'PG-13', 'R', 'NC-17'],
  spoilers: {
    PS: "Philosopher's Stone",
    COS: 'Chamber of Secrets',
    POA: 'Prisoner of Azkaban',
    GOF: 'Goblet of Fire',
    OOTP: 'Order of the Phoenix',
    HBP: 'Half-Blood Prince',
    DH: 'Deathly Hallows',
    FB: 'Fantastic Beasts',
    QTTA: 'Quidditch Through the Ages',
  },
  characters: Object.fromEntries(CHARACTERS.map(([code, name]) => [code, name])),
  genres: ['Action', 'Angst', 'Drama', 'Horror', 'Humor', 'Mystery', 'Romance', 'Suspense'],
  aliases: {
    ratings: { 'Not rated': 'NR', Unrated: 'NR' },
    spoilers: { SS: 'PS', 'SS/PS': 'PS', 'PS/SS': 'PS', "Sorcerer's Stone": 'PS', None: '', 'N/A': '' },
    genres: {},
    characters: Object.fromEntries(CHARACTERS.flatMap(([code, , ...words]) => words.map((word) => [word, code]))),
  },
  tagFields: {},
  site: { include: [], exclude: [], keep: [], selectors: {}, templates: [] },
  fallbackEncoding: 'windows-1252',
  repairDoubleEncoding: true,
  limits: { fileBytes: 16 * MEBIBYTE, recordBytes: MEBIBYTE, pictureBytes: 6 * MEBIBYTE, unpackedEntries: 2_000_000 },
  encodings: {},
  ignore: [],
  options: {},
};

function addLists<Key extends string>(
  defaults: Record<Key, string[]>,
  added: Partial<Record<Key, string[]>> = {},
): Record<Key, string[]> {
  const keys = Object.keys(defaults) as Key[];
  return Object.fromEntries(keys.map((key) => [key, [...(added[key] ?? []), ...defaults[key]]])) as typeof defaults;
}

/** A settings file adds to the defaults. Only `ratings`, where order is meaning, and single values replace them. */
export function resolveSettings(overrides: SettingsOverrides): Settings {
  const defaults = DEFAULT_SETTINGS;
  const houses = overrides.houses ?? [];
  const isReplaced = (house: { folder: string }): boolean => houses.some(({ folder }) => folder === house.folder);
  return {
    ...defaults,
    ...overrides,
    houses: [...houses, ...defaults.houses.filter((house) => !isReplaced(house))],
    labels: addLists(defaults.labels, overrides.labels),
    markers: addLists(defaults.markers, overrides.markers),
    spoilers: { ...defaults.spoilers, ...overrides.spoilers },
    characters: { ...defaults.characters, ...overrides.characters },
    genres: [
      ...new Set([...defaults.genres, ...(overrides.genres ?? []), ...Object.values(overrides.aliases?.genres ?? {})]),
    ].filter(Boolean),
    aliases: {
      ratings: { ...defaults.aliases.ratings, ...overrides.aliases?.ratings },
      spoilers: { ...defaults.aliases.spoilers, ...overrides.aliases?.spoilers },
      genres: { ...defaults.aliases.genres, ...overrides.aliases?.genres },
      characters: { ...defaults.aliases.characters, ...overrides.aliases?.characters },
    },
    site: { ...defaults.site, ...overrides.site },
    limits: { ...defaults.limits, ...overrides.limits },
  };
}
