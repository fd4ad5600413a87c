import { expect, onTestFinished, test } from 'vitest';
import { cleanHtml } from '../../text/html/clean-html.js';
import { Footnotes } from '../../text/html/footnotes.js';
import { launchBrowser } from '../support/web/browser.js';

test.each([
  ['to <st1:City w:st="on"><st1:place>Dover</st1:place></st1:City><o:p></o:p>', 'to Dover'],
  ['<grin> <I am hungry> <Note: late>', '&lt;grin&gt; &lt;I am hungry&gt; &lt;Note: late&gt;'],
  ['I <span style="TEXT-DECORATION: line-through">love</span>', 'I <span class="strike">love</span>'],
  ['<p dir=RTL>שלום <bdo dir="ltr">ab</bdo></p>', '<p dir="rtl">שלום <bdo dir="ltr">ab</bdo></p>'],
  ['<ruby><rb>船</rb><rp>（</rp><rt>ふね</rt><rp>）</rp></ruby>', '<ruby>船<rp>(</rp><rt>ふね</rt><rp>)</rp></ruby>'],
  ['<acronym title="a &quot;note&quot;">AN</acronym>', '<abbr title="a &quot;note&quot;">AN</abbr>'],
  [
    '<font face=Wingdings>J<font face=Arial>J</font></font><span style="font-family:Symbol">a&#61650;</span>',
    '<span>☺<span>J</span></span><span>α®</span>',
  ],
  ['One<html><head><title>Draft</title><xml><o:Author>Me</o:Author></xml></head><body> two', 'One two'],
  ['<link rel=File-List\n<title>Draft</title><p>One</center\n<p>two', '<p>One </p><p>two</p>'],
  [
    'a<hr=25%>b</fon t></font face> </end rant> <x=y> <b c<i>d',
    'a<hr/>b &lt;/end rant&gt; &lt;x=y&gt; &lt;b c<i>d</i>',
  ],
  ['<p style="text-transform:uppercase">Wren:', '<p class="upper">Wren:</p>'],
  ['<title>Never closed', 'Never closed'],
  ['<ol start=4 type=a><li>d</ol>', '<ol start="4" type="a"><li>d</li></ol>'],
])('shows %s', (source, shown) => {
  expect(cleanHtml(source)).toBe(shown);
});

test('a footnote link works between the text and the notes, and one that leads nowhere is no link', () => {
  const [body, notes] = [
    'a<a href="tale.html#_ftn1" name=back>1</a><a href="#gone">2</a>',
    '<p id="_ftn1"><a href=#back>1</a></p>',
  ];
  const footnotes = new Footnotes('n', [body, notes]);
  expect([body, notes].map((part) => cleanHtml(part, { footnotes }))).toEqual([
    'a<span id="n-1"></span><a href="#n-2">1</a><span>2</span>',
    '<p><span id="n-2"></span><a href="#n-1">1</a></p>',
  ]);
});

test('the words that we show are the words that Chromium shows', async () => {
  const pages = [
    '<p class=MsoNormal><![if !supportLists]>1.<span>&nbsp;</span><![endif]>To <st1:place>Do<b>ver</b></st1:place><o:p></o:p></p><!--[if gte mso 9]><xml><w:View>Normal</w:View></xml><![endif]-->',
    'Before<html><head><title>Draft</title><style>p { color: red }</style></head><body><center>Mid<br>dle</center>after</body></html>',
    '<table><caption>Cast</caption><tr><td>one<td>two</table><dl><dt>three<dd>four</dl><section>five</section>six',
    '<xmp>a <b> c</xmp><p>it&#146;s &amp more &copy 1 < 2 <3<p>un<i>clo<p>sed',
  ];
  const browser = await launchBrowser();
  onTestFinished(() => browser.close());
  const page = await browser.newPage();
  const wordsShown = async (html: string) => {
    await page.setContent(`<body>${html}`);
    return (await page.innerText('body')).trim().split(/\s+/);
  };
  for (const source of pages) expect(await wordsShown(cleanHtml(source))).toEqual(await wordsShown(source));
});
