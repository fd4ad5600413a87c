/** One of these is in any such text of more than a line or two, and they are quick to look for. */
const SIGNS = ['=\n', '=20\n', '=92', '=E2=', '=E9', '=C3=', '=<'].map((sign) => Buffer.from(sign));
/** A page's own tags and addresses have `=` of their own, unless they were encoded too. */
const PIECE =
  /<[a-z](?![^<>]{0,400}=3D)[^<>]{0,400}>|\b(?:https?:\/\/|www\.)(?![^\s<>]{0,400}=3D)[^\s<>]{1,400}|={2,}|=([89A-F][\dA-F]|3D|2[0E]|0[9ACD])|=((?:<br ?\/?>|<BR>)?\n)|=/g;
const SHORTEST_WRAPPED_LINE = 60;
const LONGEST_LINE = 76;

/** The bytes of a text that mail left as `don=92t` and `wrap=` `ped`. Undefined unless it plainly is that. */
export function fromQuotedPrintable(text: Buffer): Buffer | undefined {
  if (!text.includes(0x3d) || !SIGNS.some((sign) => text.includes(sign))) return undefined;
  const view = text.toString('latin1');
  let signs = /^Content-Transfer-Encoding: *quoted-printable/im.test(view) ? 2 : 0;
  let strays = 0;
  const decoded = view.replace(PIECE, (piece, hex: string | undefined, wrap: string | undefined, at: number) => {
    if (hex) {
      // `x=95` is a sum, where `don=92t` and `=93Hello` are not.
      const isNumber =
        /^\d+$/.test(hex) && !/^[a-z\n=]/i.test(view.charAt(at + 3)) && !/[.,!?]/.test(view.charAt(at - 1));
      if (!isNumber) signs++;
      return String.fromCharCode(Number.parseInt(hex, 16));
    }
    const line = wrap ? view.slice(Math.max(0, at - LONGEST_LINE - 1), at).replace(/^.*\n/s, '') : '';
    if (line.length >= SHORTEST_WRAPPED_LINE && line.length <= LONGEST_LINE) signs++;
    else if (piece === '=') strays++;
    return wrap ? '' : piece;
  });
  return signs >= 3 && signs > 4 * strays ? Buffer.from(decoded, 'latin1') : undefined;
}
