import { EQUALS, GREATER_THAN, lanesOf, SLASH, SPACE } from "./characters";
import { NAMES } from "./layout";

/**
 * The parser's verdict on the bytes of a name: 0 if it cannot tell yet, and -1 if the name must make an event. Any other
 * is the same for attributes that may be the same one, and is odd if there is a prefix.
 */
declare function judge(start: i32, end: i32, isAttribute: bool): i32;

/** A slot has a name's bytes and zeros, and then the question that was put and its verdict. */
const SLOT_SIZE: i32 = 64;
const KEY_SIZE: i32 = 48;
const SLOT_BITS: i32 = 11;
const MIXER: i64 = ((0x1e3779b9 as i64) << 32) | 0x7f4a7c15;

/** Where the bytes end that stand in the place of a name. Whether they are one is for `judge` to say. */
export function endOfName(start: i32): i32 {
  let pos = start;
  let found = 0;
  do {
    const bytes = v128.load(pos);
    const signs = v128.or(
      v128.or(lanesOf(bytes, GREATER_THAN), lanesOf(bytes, SLASH)),
      lanesOf(bytes, EQUALS),
    );
    found = i8x16.bitmask(v128.or(signs, i8x16.le_u(bytes, i8x16.splat(SPACE as i8))));
    pos += 16;
  } while (found === 0);
  return pos - 16 + ctz(found);
}

/** Sixteen bytes, with zeros from `end` on, which must be less than 128 bytes away. */
function partOf(start: i32, end: i32): v128 {
  const lanes = i8x16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
  return v128.and(v128.load(start), i8x16.lt_s(lanes, i8x16.splat((end - start) as i8)));
}

/** How many bytes two places have in common, if that is less than `size`, and otherwise at least `size`. */
export function sharedSize(first: i32, second: i32, size: i32): i32 {
  let shared = 0;
  let step = 0;
  do {
    step = ctz(~i8x16.bitmask(i8x16.eq(v128.load(first + shared), v128.load(second + shared))));
    shared += step;
  } while (step === 16 && shared < size);
  return shared;
}

/** @param question Stands for the needs and the namespaces, and is odd for an attribute. */
export function verdictOn(start: i32, end: i32, question: i32): i32 {
  const size = end - start;
  if (size >= KEY_SIZE) return judge(start, end, (question & 1) !== 0);
  const head = inline.always(partOf(start, end));
  const tail = size < 16 ? 0 : load<i64>(end - 8);
  const mixed =
    (i64x2.extract_lane(head, 0) + question) * MIXER + i64x2.extract_lane(head, 1) + rotl<i64>(tail, 5);
  const slot = NAMES + (((mixed * MIXER) >>> (64 - SLOT_BITS)) as i32) * SLOT_SIZE;
  const isShortHit = size < 16 && !v128.any_true(v128.xor(head, v128.load(slot)));
  if (isShortHit && load<i32>(slot, KEY_SIZE) === question) return load<i32>(slot, KEY_SIZE + 4);
  return lookUp(start, end, question, slot);
}

/** A name is in its slot or the one beside it, to which a newcomer moves it. */
function lookUp(start: i32, end: i32, question: i32, slot: i32): i32 {
  const size = end - start;
  const spare = slot ^ SLOT_SIZE;
  if (holds(slot, start, size, question)) return load<i32>(slot, KEY_SIZE + 4);
  if (holds(spare, start, size, question)) return load<i32>(spare, KEY_SIZE + 4);
  const verdict = judge(start, end, (question & 1) !== 0);
  if (verdict === 0) return 0;
  for (let i = 0; i < SLOT_SIZE; i += 16) v128.store(spare + i, v128.load(slot + i));
  for (let i = 0; i < KEY_SIZE; i += 16) v128.store(slot + i, partOf(start + i, end));
  store<i32>(slot, question, KEY_SIZE);
  store<i32>(slot, verdict, KEY_SIZE + 4);
  return verdict;
}

function holds(slot: i32, start: i32, size: i32, question: i32): bool {
  return (
    load<i32>(slot, KEY_SIZE) === question &&
    load<u8>(slot + size) === 0 &&
    sharedSize(slot, start, size) >= size
  );
}
