/** Laying a line of rule text out for reading: its words, and the brackets that group them. */

export interface Word {
  text: string;
  /** Where it begins in the whole text. */
  from: number;
}

export interface Group {
  open: Word;
  parts: Part[];
  close: Word;
}

export type Part = Word | Group;

/** Split a line at each space that is outside parentheses. */
function wordsOf(line: string, lineStart: number): Word[] {
  const words: Word[] = [];
  let depth = 0;
  for (const { 0: piece, index } of line.matchAll(/\S+/g)) {
    if (depth > 0) words[words.length - 1].text += ` ${piece}`;
    else words.push({ text: piece, from: lineStart + index });
    depth += piece.split("(").length - piece.split(")").length;
  }
  return words;
}

/** Nest a printed line's words by their brackets. A bracket without a partner is a plain word. */
export function partsOf(line: string, lineStart: number): Part[] {
  const parts: Part[] = [];
  const opened: number[] = [];
  for (const word of wordsOf(line, lineStart)) {
    const openAt = /^[\]}]/.test(word.text) ? opened.pop() : undefined;
    if (openAt === undefined) {
      if (/^[[{]$/.test(word.text)) opened.push(parts.length);
      parts.push(word);
    } else {
      const [open, ...inside] = parts.splice(openAt);
      parts.push({ open: open as Word, parts: inside, close: word });
    }
  }
  return parts;
}

/** A group's length in characters. */
export function lengthOf({ open, close }: Group): number {
  return close.from + close.text.length - open.from;
}
