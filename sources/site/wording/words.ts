import { folded } from '../survey/line.js';

// Words that story sites use, in the languages that they are most often in. They are a help and not a need: layout,
// numbers and agreement between pages decide wherever the words are unknown.

const either = (list: string): string =>
  list
    .trim()
    .split(/\s*,\s*/)
    .map((words) => words.replace(/(?<=\p{L}) (?=\p{L})/gu, '\\s?').replaceAll(' ', '\\s'))
    .join('|');
const MOST_REMEMBERED = 2000;

/** The same few words, such as a menu's, are asked about on every page. */
export function remembered<Answer>(ask: (text: string) => Answer): (text: string) => Answer {
  const answers = new Map<string, Answer>();
  return (text) => {
    if (answers.has(text)) return answers.get(text) as Answer;
    const answer = ask(text);
    if (answers.size >= MOST_REMEMBERED) answers.clear();
    answers.set(text, answer);
    return answer;
  };
}

const whole = (list: string): ((text: string) => boolean) => {
  const pattern = new RegExp(`^(?:${either(list)})$`, 'iu');
  return remembered((text) => text.length < 80 && pattern.test(folded(text)));
};

const LABELS = {
  title:
    'title, story title, story, subject, titel, titre, título, titulo, titolo, tytuł, název, название, заголовок, назва, タイトル, 题目, 标题, 제목',
  author: `authors?, author\\(s\\), author name, written by, writer, pen name, by, from, autor(?:in|a|es|e)?, autrice, auteure?s?, verfasser, författare, forfatter, kirjoittaja, szerző, yazar, автор[ыи]?, συγγραφέας, 作者, 著者, 작가`,
  email: "e-?mail(?: address)?, author(?:'s)? e-?mail, feedback, contact, courriel, correo, почта",
  summary: `summary, synopsis, description, teaser, blurb, plot, inhalt, zusammenfassung, beschreibung, résumé, resumen, resumo, sinopsis, sinopse, riassunto, trama, samenvatting, opis, streszczenie, описание, аннотация, саммари, краткое содержание, あらすじ, 简介`,
  rating: 'rating, rated, freigabe, altersfreigabe, classement, clasificación, classificação, рейтинг',
  date: 'date, posted, published, added, date added, written, datum, fecha, data, дата',
  category:
    'category, categories, genres?, fandom, kategorie, catégorie, categoría, categoria, género, жанр, категория, фандом',
  ship: 'pairings?, ships?, paarung, pareja, пейринг',
  character: 'characters?, personnages, personajes, персонажи',
  warning: 'warnings?, warnung, avertissements?, advertencias?, предупреждени[ея]',
  completed: 'status, completed?, statut, estado, статус',
  other:
    "notes?, author'?s'? notes?, a/n, disclaimer, spoilers?, size, length, words?, word count, chapters?, parts?, archive, keywords, series, updated, beta, timeline, newsgroups, distribution",
};
export type LabelName = keyof typeof LABELS;

const LABEL_TESTS = Object.entries(LABELS).map(
  ([name, list]) => [name as LabelName, new RegExp(`^(?:${either(list)})$`, 'iu')] as const,
);
export function labelNamed(text: string): LabelName | undefined {
  if (text.length > 30) return undefined;
  const word = text
    .replace(/[:：]\s*$/, '')
    .trim()
    .replaceAll('’', "'");
  return LABEL_TESTS.find(([, pattern]) => pattern.test(word))?.[0];
}

/** The label that a line starts with, or that is all of it. */
export const labelOf = (text: string): LabelName | undefined => labelNamed(text.split(/[:：]/, 1)[0] ?? '');

/** A known label and its colon, anywhere in a line. */
export const LABEL = new RegExp(`(?<![\\p{L}'’/])(${Object.values(LABELS).map(either).join('|')})\\s?[:：]\\s*`, 'giu');
export const startsWithLabel = (text: string): boolean => /^\W{0,3}[\p{L}'’ /-]{2,24}[:：]/u.test(text);

export const BY = either(
  'written by, (?:an? )?(?:story|fic|fanfic|poem) by, escrit[oa] por, écrite? par, (?:une )?(?:fan)?fic de, geschrieben von, scritt[oa] da, by, von, par, de, di, por, door, av, af, od, przez, от, автор',
);
export const AND = /\s*(?:,\s*(?:and|&)\s|,(?!\s*(?:jr|sr|esq|i{2,3})\b)|;|\s(?:and|&|und|et|y|и|with)\s)\s*/i;

export const PART =
  either(`chapters?, chap, chpt, ch, parts?, pt, episode, act, page, kapitel, kap, teil, chapitre, partie, capítulo, capitulo,
  capitolo, cap, parte, hoofdstuk, deel, del, luku, osa, rozdział, część, kapitola, část, fejezet, bölüm, глава, часть, розділ, частина, glava, κεφάλαιο`);
export const OPENING = either(
  'prologue, prolog, prólogo, prologo, proloog, пролог, preface, foreword, introduction, intro',
);
export const CLOSING = either('epilogue, epilog, épilogue, epílogo, epilogo, epiloog, эпилог, conclusion, afterword');

export const isNextWord =
  whole(`(?:(?:go|on|continue|continued|forward|click here) (?:to |in |for )?)?(?:the )?next(?: (?:${PART}|story))?, continued?, forward, onward, more,
  weiter, nächste[sr]?(?: \\p{L}+)?, suite, (?:\\p{L}+ )?suivante?, (?:\\p{L}+ )?siguiente(?: \\p{L}+)?, próxim[oa](?: \\p{L}+)?, avanti, successivo, volgende(?: \\p{L}+)?,
  nästa, dalej, następny(?: \\p{L}+)?, další, далее, дальше, впер[её]д, продолжение, следующая(?: \\p{L}+)?, далі, 次へ?, 下一[页章]`);
const isBackWord =
  whole(`(?:go )?(?:back|return)(?: (?:to .*|home))?, go (?:to .*|home), (?:the )?(?:previous|prev|last|first)(?: (?:${PART}|story))?, home(?: page)?, main(?: page| menu)?, (?:story |fiction )?index, top,
  up, menu, (?:table of )?contents, toc, zurück(?: zu.*)?, startseite, inhalt, vorherige[sr]?(?: \\p{L}+)?, retour(?: .*)?, accueil, sommaire, (?:\\p{L}+ )?précédente?, volver(?: a.*)?, inicio, [ií]ndice,
  (?:\\p{L}+ )?anterior, voltar, indietro, terug, vorige, tillbaka, wstecz, powrót, zpět, назад, (?:на )?главн(?:ую|ая), оглавление, содержание, предыдущая(?: \\p{L}+)?, 戻る, 目次, 前へ, 返回, 目录`);
export const isArrow = (text: string): boolean => /^[\s<>«»←→‹›|[\]-]+$/.test(text);
export const isTurn = (text: string): boolean => isNextWord(text) || isBackWord(text) || isArrow(text);
/** A link that says how to get the story, not what it is called. */
const isHowToGet =
  whole(`(?:click (?:here )?to )?read(?: (?:it|more|now|online|on|here|this|the|story))*, (?:start|begin)(?: reading| (?:the )?story| here)?, enter, (?:click )?here, link, story, view, download, html?(?: version)?, te?xt(?: (?:version|only|file))?, plain text,
  (?:whole|full|entire) story, print(?:able)?(?: version)?, doc, word, rtf, pdf, zip, epub, lesen, hier, lire, ici, leer, aquí, ler, leggi, читать, здесь`);
const SIZE = /[([]?\b\d[\d.,]{0,9}\s?(?:kb?|[km]?bytes|mb)\b[)\]]?\s*$/i;
export function isBareWord(text: string): boolean {
  const rest = text.length < 80 ? text.replace(SIZE, '') : text;
  return (rest !== text && !/\p{L}/u.test(rest)) || isHowToGet(rest);
}
export const isMailWord = whole(
  '(?:send |e )?(?:mail|email|feedback|contact|write|comments?)(?: .*)?, me, here, (?:the )?author, webmaster, webmistress',
);

/** The name of a page about the site, not of a story. */
export const isSitePageName =
  whole(`postinfo, vti inf, (?:all |more |a bit )?about(?: (?:me|us|the (?:site|authors?|archive)|this (?:site|archive)))?, (?:my |other |cool )?links?, guest book, gbook, (?:sign|view) (?:my |the )?guest book, faqs?, contact(?: (?:me|us))?,
  news, (?:past |old |site |recent )?updates?(?: (?:log|archive|history))?, (?:my |fic |story )?rec(?:ommendation)?s, what s new, whats new, credits, copyright, disclaimers?, privacy(?: policy)?, terms, site map, search, help, awards?, web rings?, gallery, bio(?:graphy)?, blank, robots, readme, licen[cs]e, sidebar, header, footer, nav(?:igation)?, menu,
  submit, (?:.* )?submissions?(?: (?:rules|guidelines))?, guidelines, rules, impressum, kontakt, gästebuch, gaestebuch, über mich, à propos, liens, livre d or, enlaces, acerca de, contacto, libro de visitas, chi siamo,
  об авторе, о сайте, обо мне, ссылки, гостевая(?: книга)?, новости, контакты`);
/** Of those names, the ones that stories have too. */
export const mayBeTitle = whole(
  'contact, news, search, help, blank, submit, submission, rules, terms, awards?, menu, gallery',
);
/** A link beside an entry that leads to what others said of the story, or to its writer. */
export const isAsideWord = whole(
  '(?:read |\\d+ )?(?:reviews?|comments)(?: \\d+)?, about the author, (?:author s? ?)?(?:bio|profile), kommentare, commentaires, comentarios, отзывы',
);
/** The editor's own column, which magazines list among their stories. */
export const isEditorial = whole('editorial, éditorial, editoriale, from the editor, от редакции');
export const namesAuthors = (text: string): boolean => /author|writer|autor|auteur|автор|作者/i.test(text);
export const isTopic =
  whole(`action, adventure, angst, comedy, crossovers?, drabbles?, drama, fantasy, fluff, gen(?:eral)?, het, slash, horror, humou?r, misc(?:ellaneous)?, mystery, parod(?:y|ies), poe(?:try|ms), romance,
  sci fi, science fiction, suspense, tragedy, series, novels?, (?:.* )?(?:stories|fiction|fan fics?|fics?|works|archive), one shots?, others?, new(?:est)?, recent, completed?, in progress, wips?, season \\d+, essays?, prose, проза, стихи, рассказы, юмор`);
/** What hosts and counters add to a page. */
export const isHostsNotice = (text: string): boolean =>
  /\b(?:visitor (?:number|no\b|#)|(?:visitors|hits|visits) since|been (?:visited|viewed|accessed) \d|(?:hosted|powered) by|free (?:home ?page|web ?site))/i.test(
    text,
  );
export const isClosingWords = whole(
  '(?:the )?end, fin(?:is|e)?, ende, конец, to be continued, tbc, fade (?:out|to black)',
);

const isComplete = whole(
  'completed?, finished, done, yes, abgeschlossen, fertig, terminée?, complet[oa]?, terminad[oa], закончено?, заверш[её]н',
);
const isUnfinished = whole(
  'wip, (?:work )?in progress, incomplete, unfinished, ongoing, abandoned, no, in arbeit, en cours, en proceso, в процессе, не закончен',
);
export const completionIn = (text: string): boolean | undefined =>
  isComplete(text) ? true : isUnfinished(text) ? false : undefined;
