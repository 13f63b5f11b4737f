import type { Limits } from "../options.ts";
import { doubleHyphen } from "../scan/markup.ts";
import { checkTarget } from "../scan/name-rules.ts";
import { assemble } from "./assemble.ts";
import type { DeclarationReader } from "./declarations.ts";
import type { Sources } from "./sources.ts";

const SECTION_MARK = /<!\[|\]\]>/g;

/** [28b] intSubset and its "]", or [31] extSubsetDecl: whichever `sources` stands at. */
export function* readSubset(
  sources: Sources,
  declarations: DeclarationReader,
  limits: Limits,
): Generator<void, void> {
  const subset = sources.top;
  // WFC: PE Between Declarations. Each such entity ends the sections that it starts, so each has its own count.
  const outerSections: number[] = [];
  let sections = 0;
  for (;;) {
    const frame = sources.top;
    const { cursor } = frame;
    cursor.takeSpace();
    if (frame === subset && !cursor.isExternal && cursor.take("]")) return;
    if (cursor.atEnd && (frame !== subset || cursor.isExternal)) {
      if (!frame.isInline && sections > 0) cursor.expect("]]>");
      if (frame === subset) return;
      if (!frame.isInline) sections = outerSections.pop() as number;
      sources.pop();
    } else if (cursor.take("%")) {
      if (!(yield* sources.follow(false))) continue;
      outerSections.push(sections);
      sections = 0;
    } else if (cursor.take("<!--")) {
      cursor.upTo("--");
      if (!cursor.take(">")) throw doubleHyphen();
    } else if (cursor.take("<?")) {
      checkTarget(cursor.name());
      if (cursor.takeSpace()) cursor.upTo("?>");
      else cursor.expect("?>");
    } else if (!cursor.isExternal) {
      yield* declarations.read();
    } else if (cursor.take("<![")) {
      if (yield* readSectionHead(sources, limits)) sections++;
      else skipSection(sources);
    } else if (sections > 0 && cursor.take("]]>")) {
      sections--;
    } else {
      if (!cursor.text.startsWith("<!", cursor.index)) cursor.unexpected("a declaration");
      const declaration = yield* assemble(sources, limits);
      if (declaration === undefined) continue;
      sources.push(declaration);
      yield* declarations.read();
      sources.pop();
    }
  }
}

/** [61] conditionalSect, from its keyword to its "[". Tells whether it is included; one that may not be is not. */
function* readSectionHead(sources: Sources, limits: Limits): Generator<void, boolean> {
  const head = yield* assemble(sources, limits);
  if (head === undefined) return false;
  const { cursor } = head;
  sources.push(head);
  cursor.takeSpace();
  const isIncluded = cursor.take("INCLUDE");
  if (!isIncluded && !cursor.take("IGNORE")) cursor.unexpected("INCLUDE or IGNORE");
  cursor.takeSpace();
  cursor.expect("[");
  sources.pop();
  return isIncluded;
}

/** [64] ignoreSectContents and the "]]>" after it. Nothing counts in there but the marks of sections. */
function skipSection(sources: Sources): void {
  for (let depth = 1; depth > 0; ) {
    const { cursor, isInline } = sources.top;
    SECTION_MARK.lastIndex = cursor.index;
    const mark = SECTION_MARK.exec(cursor.text)?.[0];
    cursor.index = mark === undefined ? cursor.text.length : SECTION_MARK.lastIndex;
    if (mark !== undefined) depth += mark === "<![" ? 1 : -1;
    else if (isInline) sources.pop();
    else cursor.expect("]]>");
  }
}
