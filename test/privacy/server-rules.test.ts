import { expect, test } from 'vitest';
import { holdIndex } from '../../producers/corrections/held-index.js';
import { SourceIndex } from '../../producers/source-index.js';
import { findSource } from '../../sources/find-source.js';
import { AUTOMATED_ARCHIVE, copyOf, EFICTION, writeFiles } from '../support/files.js';
import { barePages } from '../support/made-up-site.js';
import { archive } from '../support/three-stories.js';

const PASSWORD = 'AuthType Basic\nAuthName "Members"\nAuthUserFile /home/shelf/.htpasswd\nRequire valid-user\n';
const DENIAL = 'Order allow,deny\nDeny from all\n';

/** For each story that is not simply open, its first file's name and what was found. */
async function marks(folder: string, overrides = {}) {
  const { stories, members } = await holdIndex(new SourceIndex(await findSource({ folder, overrides }), undefined));
  return [...stories.values()]
    .flatMap(({ key, tags = [], heldBack, isNoindex }) => {
      const found = [
        tags.some(({ name }) => name === 'members-only') && 'members',
        heldBack && 'held',
        isNoindex && 'noindex',
      ];
      const name = members.get(key)?.[0].path.replace(/.*\/|\..*/g, '');
      return found.some(Boolean) ? `${name} ${found.filter(Boolean).join(' ')}` : [];
    })
    .sort();
}

const links = (files: Record<string, string | Buffer>) => marks(writeFiles(files, archive()));
const webConfig = (inside: string) => `<?xml version="1.0"?>\n<configuration>${inside}</configuration>`;
const at = (page: string, inside: string) => `<location path="Authors/${page}.html">${inside}</location>`;
const aspNet = (rules: string) => `<system.web><authorization>${rules}</authorization></system.web>`;
const iis = (security: string) => `<system.webServer><security>${security}</security></system.webServer>`;

test('one protected chapter protects its story, and a rule on the index’s folder protects nothing', async () => {
  expect(
    await links({
      'schnoogle/cgi-bin/.htaccess': DENIAL,
      'schnoogle/authors/.htaccess': `<Files a2.html>\n${PASSWORD}</Files>\n<FilesMatch "^b2">\n${DENIAL}</FilesMatch>`,
    }),
  ).toEqual(['a1 members', 'b1 held']);
});

test.each<[string, string | Buffer]>([
  ['only a branch for Apache 2.2', `<IfModule !mod_authz_core.c>\n${DENIAL}</IfModule>`],
  ['old Macintosh line ends', DENIAL.replaceAll('\n', '\r')],
  ['a byte-order mark', '\ufeffRequire all denied'],
  ['UTF-16', Buffer.from('\ufeffdeny from all\r\n', 'utf16le')],
  ['a section that is never closed', '<Files *.html>\nDeny from all'],
  ['a page that is gone', 'Redirect gone /authors'],
])('an .htaccess with %s is obeyed', async (_, text) => {
  expect(await links({ 'schnoogle/.htaccess': text })).toEqual(['a1 held', 'b1 held', 'c1 held']);
});

test('rules above a site’s root apply, unless the settings ignore that very file', async () => {
  const folder = writeFiles({
    ...barePages('kite plums', 'home/public_html/'),
    'home/.htaccess': `<Files kite.html>\n${PASSWORD}</Files>`,
  });
  expect(await marks(folder)).toEqual(['kite members']);
  expect(await marks(folder, { ignore: ['.*'] })).toEqual(['kite members']);
  expect(await marks(folder, { ignore: ['home/.htaccess'] })).toEqual([]);
});

test('a script’s stories go by the rules on the script, not by those on the folder that it read', async () => {
  const [before, folder] = [await marks(EFICTION), copyOf(EFICTION)];
  for (const rules of [DENIAL, PASSWORD])
    expect(await marks(writeFiles({ 'old_stories/.htaccess': rules }, folder))).toEqual(before);
  expect(await marks(writeFiles({ '.htaccess': DENIAL }, folder))).toEqual(before);
  writeFiles({ 'viewstory.php': '<?php ?>', '.htaccess': `<Files viewstory.php>\n${PASSWORD}</Files>` }, folder);
  expect((await marks(folder)).length).toBeGreaterThan(before.length + 1);
  expect(
    await marks(writeFiles({ '.htaccess': '', 'robots.txt': 'User-agent: *\nDisallow: /viewstory.php?sid=' }, folder)),
  ).toContainEqual(expect.stringContaining('noindex'));
});

test('the files of Automated Archive were served as they are', async () => {
  const folder = copyOf(AUTOMATED_ARCHIVE);
  expect(await marks(folder)).toEqual([]);
  expect(await marks(writeFiles({ '.htaccess': PASSWORD }, folder))).toContainEqual(expect.stringContaining('members'));
});

test.each([
  [aspNet('<deny users="?" />'), 'members'],
  [aspNet('<allow roles="Readers"/><deny users="*"/>'), 'members'],
  [aspNet('<deny users="*"/><allow users="*"/>'), 'held'],
  [aspNet('<allow users="*"/><deny users="?"/>'), ''],
  [aspNet('<!-- <deny users="*"/> --><deny users="*" verbs="POST"/>'), ''],
  [iis('<authorization><add accessType="Deny" users="?"/></authorization>'), 'members'],
  [
    iis('<authorization><remove users="*" roles="" verbs=""/><add accessType="Allow" users="wren"/></authorization>'),
    'members',
  ],
  [iis('<authorization><clear/></authorization>'), 'held'],
  [iis('<authentication><anonymousAuthentication enabled="False"/></authentication>'), 'members'],
  [iis('<ipSecurity allowUnlisted="false"/>'), 'held'],
  [iis('<requestFiltering><hiddenSegments><add segment="authors"/></hiddenSegments></requestFiltering>'), 'held'],
])('web.config with %s gives "%s"', async (rules, mark) => {
  expect(await links({ 'schnoogle/Web.config': webConfig(at('c1', rules)) })).toEqual(mark ? [`c1 ${mark}`] : []);
});

test('a nearer web.config can open what a higher one closed', async () => {
  const open = aspNet('<allow users="*"/>');
  expect(
    await links({
      'schnoogle/web.config': webConfig(aspNet('<deny users="?"/>')),
      'schnoogle/authors/web.config': webConfig(`<location path="c1.html">${open}</location>`),
    }),
  ).toEqual(['a1 members', 'b1 members']);
});

test.each([
  ['User-agent: *\nDisallow: /authors/\nAllow: /authors/b', ['a1', 'c1']],
  ['User-agent: Leech\nDisallow: /\n\nUser-agent: *\nDisallow:', []],
  ['user-agent: Leech\nuser-agent: ia_archiver # no copies\ndisallow: /*3.html$', ['a1']],
])('robots.txt with %j keeps %j out of search engines', async (text, names) => {
  expect(await links({ 'schnoogle/robots.txt': text })).toEqual(names.map((name) => `${name} noindex`));
});

test('so does a header', async () => {
  const header = '<Files c1.html>\nHeader set X-Robots-Tag "noarchive"\n</Files>';
  expect(await links({ 'schnoogle/.htaccess': header })).toEqual(['c1 noindex']);
});
