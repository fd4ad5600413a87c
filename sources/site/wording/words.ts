import { remembered } from '../../../support/remembered.js';
import { folded } from '../survey/line.js';

// Words that story sites use, in their commonest languages. Where a site's words are not here, layout, numbers and
// agreement between pages decide.

export const either = (list: string): string =>
  list
    .trim()
    .split(/\s*,\s*/)
    .map((words) => words.replace(/(?<=\p{L}) (?=\p{L})/gu, '\\s?').replaceAll(' ', '\\s'))
    .join('|');
export const whole = (list: string): ((text: string) => boolean) => {
  const pattern = new RegExp(`^(?:${either(list)})$`, 'iu');
  return remembered((text) => text.length < 80 && pattern.test(folded(text)));
};

const LABELS = {
  title:
    'title, story title, story, subject, titel, titre, título, titulo, titolo, tytuł, název, название, заголовок, назва, タイトル, 题目, 标题, 제목',
  author: `authors?, author\\(s\\), author name, written by, writer, pen name, by, from, autor(?:in|a|es|e|ia|ka|\\(a\\))?, escrit[oa] por, autrice, auteure?s?, verfasser, författare, forfatter, kirjoittaja, szerző, yazar, автор[ыи]?, συγγραφέας, penulis, pengarang, tác giả, schrijver, auteur, מאת, המחבר, الكاتب, المؤلف, 作者, 著者, 작가, 글쓴이, 저자`,
  email: "e-?mail(?: address)?, author(?:'s)? e-?mail, feedback, contact, courriel, correo, почта",
  summary: `summary, synopsis, description, teaser, blurb, plot, inhalt, zusammenfassung, beschreibung, résumé, resumen, resumo, sinopsis, sinopse, riassunto, trama, samenvatting, opis, streszczenie, описание, аннотация, саммари, краткое содержание, あらすじ, (?:内容|作品)?[简簡]介, 줄거리, özet, tóm tắt, תקציר`,
  rating: 'rating, rated, freigabe, altersfreigabe, classement, clasificación, classificação, рейтинг',
  date: 'date, posted, published, added, date added, written, datum, veröffentlicht, fecha, publicado, data, дата, опубликовано, 日期, 发布时间',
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
    .replace(/(?<=\p{sc=Han})\s+/gu, '')
    .replaceAll('’', "'");
  return LABEL_TESTS.find(([, pattern]) => pattern.test(word))?.[0];
}

/** The label that a line starts with, or that is all of it. */
export const labelOf = (text: string): LabelName | undefined => labelNamed(text.split(/[:：]/, 1)[0] ?? '');

/** A known label and its colon, anywhere in a line. */
export const LABEL = new RegExp(`(?<![\\p{L}'’/])(${Object.values(LABELS).map(either).join('|')})\\s?[:：]\\s*`, 'giu');
export const startsWithLabel = (text: string): boolean => /^\W{0,3}[\p{L}'’ /-]{2,24}[:：]/u.test(text);

export const BY = either(
  'written by, (?:an? )?(?:story|fic|fanfic|poem) by, escrit[oa] por, écrite? par, (?:une )?(?:fan)?fic de, geschrieben von, scritt[oa] da, by, von, par, de, di, por, door, av, af, od, przez, oleh, מאת, بقلم, от, автор',
);
/** "Ann Reed with Bo Marsh" is two writers, and "Walks with Herons" is one. */
export const AND =
  /\s*(?:,\s*(?:and|&)\s|,(?!\s*(?:jr|sr|esq|i{2,3})\b)|[;、]|\s(?:and|&|und|et|и)\s|(?:\swith|(?<=\S\s\S+)\s[ye])\s(?=\S+\s\S))\s*/i;

/** Kept apart from `PART`, since "Second Book" is a title as often as it is a part. */
export const BOOK = either('book, volume, vol, buch, band, livre, tome, libro, livro, книга, том');
export const PART =
  either(`chapters?, chap, chpt, ch, parts?, pt, episode, act, scene, canto, page, kapitel, akt, szene, folge, seite, acte, scène, épisode, episodio, episódio, escena, página, глава, kap, teil, chapitre, partie, capítulo, capitulo,
  capitolo, cap, parte, hoofdstuk, deel, del, luku, osa, rozdział, część, cz, kapitola, část, fejezet, bölüm, bab, chương, פרק, الفصل, часть, розділ, частина, glava, κεφάλαιο`);
export const OPENING = either(
  'prologue, prolog, prólogo, prologo, proloog, пролог, preface, foreword, introduction, intro, préface, prefacio, prefácio, vorwort, предисловие, 楔子, 序章, 序言?, 引子, 前言, プロローグ',
);
export const CLOSING = either(
  'epilogue, epilog, épilogue, epílogo, epilogo, epiloog, эпилог, conclusion, afterword, nachwort, postface, послесловие, 尾声, 后记, 後記, 终章, エピローグ',
);

export const isNextWord =
  whole(`(?:(?:go|on|continue|continued|forward|click here) (?:to |in |for )?)?(?:the )?next(?: (?:${PART}|story))?, continued?, forward, onward, more,
  weiter, nächste[sr]?(?: \\p{L}+)?, suite, (?:\\p{L}+ )?suivante?, (?:\\p{L}+ )?siguiente(?: \\p{L}+)?, próxim[oa](?: \\p{L}+)?, avanti, successivo, volgende(?: \\p{L}+)?,
  nästa, dalej, następny(?: \\p{L}+)?, další, далее, дальше, впер[её]д, продолжение, следующая(?: \\p{L}+)?, далі, 次へ?, 次の?[話章], 下一[页章篇节頁回], 다음(?: \\p{L}+)?, הבא`);
const isBackWord =
  whole(`(?:go )?(?:back|return)(?: (?:to .*|home))?, go (?:to .*|home), (?:the )?(?:previous|prev|last|first)(?: (?:${PART}|story))?, home(?: page)?, main(?: page| menu)?, (?:story |fiction )?index, top,
  up, menu, (?:table of )?contents, toc, zurück(?: zu.*)?, startseite, inhalt, vorherige[sr]?(?: \\p{L}+)?, retour(?: .*)?, accueil, sommaire, (?:\\p{L}+ )?précédente?, volver(?: a.*)?, inicio, [ií]ndice,
  (?:\\p{L}+ )?anterior, voltar, indietro, terug, vorige, tillbaka, wstecz, powrót, zpět, назад, (?:на )?главн(?:ую|ая), оглавление, содержание, предыдущая(?: \\p{L}+)?, 戻る, 目次, 前へ, 前の?[話章], 返回.*, 目[录錄], 上一[页章篇节頁回], 首页, 이전(?: \\p{L}+)?, הקודם, inhaltsverzeichnis, table des matières, sumário, (?:older|newer) (?:posts?|entries)`);
export const isArrow = (text: string): boolean => /^[\s<>«»←→‹›|[\]-]+$/.test(text);
export const isTurn = (text: string): boolean => isNextWord(text) || isBackWord(text) || isArrow(text);
export const isContentsWord = whole(
  '(?:table of )?contents, (?:list of )?chapters, chapter (?:list|index), inhalt(?:sverzeichnis)?, kapitel, sommaire, table des matières, chapitres, [ií]ndice, cap[ií]tulos, sumário, capitoli, оглавление, содержание, зміст, 目次, 目[录錄]',
);
/** A link that says how to get the story, not what it is called. */
const isHowToGet =
  whole(`(?:click (?:here )?to )?read(?: (?:it|more|now|online|on|here|this|the|story))*, (?:start|begin|continue|keep)(?: reading| (?:the )?story| here)?, weiterlesen, lire la suite, le(?:er|ia) m(?:ás|ais), читать далее, 阅读(?:全文|更多), enter, (?:click )?here, link, story, view, download, html?(?: version)?, te?xt(?: (?:version|only|file))?, plain text,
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
  whole(`postinfo, vti inf, (?:all |more |a bit )?about(?: (?:me|us|the (?:site|authors?|archive)|this (?:site|archive)))?, (?:my |other |cool |authors? )?links?, guest book, gbook, (?:sign|view) (?:my |the )?guest book, faqs?, contact(?: (?:me|us))?,
  news, (?:past |old |site |recent )?updates?(?: (?:log|archive|history))?, (?:my |fic |story )?rec(?:ommendation)?s, what s new, whats new, credits, copyright, disclaimers?, privacy(?: policy)?, terms, site map, search, help, awards?, web rings?, gallery, bio(?:graphy)?, blank, robots, readme, licen[cs]e, sidebar, header, footer, nav(?:igation)?, menu,
  submit, (?:.* )?submissions?(?: (?:rules|guidelines))?, guidelines, rules, impressum, kontakt, gästebuch, gaestebuch, über mich, à propos, liens, livre d or, enlaces, acerca de, contacto, libro de visitas, chi siamo,
  masthead, staff, contributors, colophon, roadmap, change log, (?:log|sign) (?:in|up), register, profile?, archives?, tags, categories, subscribe, donate, 404, accessibility,
  datenschutz.*, suche, recherche, inscription, connexion, mentions légales, sobre(?: (?:m[ií]m?|n[óo]s(?:otros)?|o site))?, qui[eé]nes somos, quem somos, contato, contatti, privacidade?, t[eé]rmi?n?os, registro, perfil, parce[ir]+[oa]s?,
  об авторе, о сайте, обо мне, ссылки, гостевая(?: книга)?, новости, контакты, o mnie, over (?:mij|ons), om (?:mig|oss), hakkımda, hakkında, tentang(?: \\p{L}+)?, giới thiệu, chi sono, (?:la )?redazione, księga gości, gastenboek, このサイトについて, はじめに, リンク, 소개, 방명록, 关于.?, 關於.?, 友情?链接?, 留言板?, 归档, 标签, 分类, אודות, צור קשר`);
/** The names in `isSitePageName` that a story may have too. */
export const mayBeTitle = whole(
  'contact, news, search, help, blank, submit, submission, rules, terms, awards?, menu, gallery, staff, profile?, tags, archives?',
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
  sci fi, science fiction, suspense, tragedy, series, novels?, (?:.* )?(?:stories|fiction|fan fics?|fics?|works|archive), (?:.* )?one shots?, (?:.* )?(?:kurz)?geschichten, gedichte, nouvelles, poèmes, contos, cuentos, relatos, poemas, racconti, others?, new(?:est)?, recent, completed?, in progress, wips?, season \\d+, essays?, prose, проза, стихи, рассказы, юмор`);
/** What hosts and counters add to a page. */
export const isHostsNotice = (text: string): boolean =>
  /\b(?:visitor (?:number|no\b|#)|(?:visitors|hits|visits) since|been (?:visited|viewed|accessed) \d|(?:hosted|powered) by|free (?:home ?page|web ?site))/i.test(
    text,
  );
/** Whether a name is a magazine's or a publisher's, and so no writer's. */
export const namesPublication = (text: string): boolean =>
  /\b(?:magazine|mag|zine|journal|review|revue|revista|quarterly|press|lit|literary|library|biblio\p{L}+|archives?|publishing|editions?|editorial|verlag|books|inc|ltd|llc|team|staff|admin|editors?)\b|журнал|библиотек|书[屋库]/iu.test(
    text,
  );
export const namesIssue = (text: string): boolean =>
  /\b(?:issue|edition|ausgabe|heft|num[eé]ro|n[úu]mero|edici[oó]n|edição)\b|выпуск|номер|№|第.{1,4}期/iu.test(text);
export const isClosingWords = whole(
  '(?:the )?end, fi[nm](?:is|e)?, ende, 完, à suivre, continuará, конец, to be continued, tbc, fade (?:out|to black)',
);

const isComplete = whole(
  'completed?, finished, done, yes, abgeschlossen, fertig, terminée?, complet[oa]?, terminad[oa], закончено?, заверш[её]н',
);
const isUnfinished = whole(
  'wip, (?:work )?in progress, incomplete, unfinished, ongoing, abandoned, no, in arbeit, en cours, en proceso, в процессе, не закончен',
);
export const completionIn = (text: string): boolean | undefined =>
  isComplete(text) ? true : isUnfinished(text) ? false : undefined;
