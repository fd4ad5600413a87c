import type { PictureType } from '../model/picture.js';

/** How each format begins, as hexadecimal. */
const SIGNATURES: [PictureType, RegExp][] = [
  ['image/png', /^89504e470d0a1a0a.{8}49484452/],
  ['image/jpeg', /^ffd8ff/],
  ['image/gif', /^474946383[79]61.{14}/],
  ['image/webp', /^52494646.{8}57454250565038/],
  // Two letters prove little, so the size of the header that follows must be a known one.
  ['image/bmp', /^424d.{24}(?:0c|28|34|38|40|6c|7c)000000/],
];

/** By content: old sites have JPEGs named `.gif`, and mirrors have error pages saved under a picture's name. */
export function pictureType(bytes: Buffer): PictureType | undefined {
  const head = bytes.toString('hex', 0, 18);
  return SIGNATURES.find(([, signature]) => signature.test(head))?.[0];
}
