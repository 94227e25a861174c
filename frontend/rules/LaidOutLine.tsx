/** A line of rules whose long brackets are set as indented blocks. Copied, it is still one line. */
import { Fragment } from "preact";
import { lengthOf, type Part, partsOf, type Word } from "./layout";

const LONGEST_INLINE = 56; // Characters in a pair of brackets that stays within its line.

interface Highlighted {
  /** The CSS class of each character of the whole text, once those are known. */
  classes?: string[];
}

function ColouredWord({ word, classes = [] }: Highlighted & { word: Word }) {
  const runs: { text: string; name?: string }[] = [];
  for (let at = 0; at < word.text.length; at++) {
    const name = classes[word.from + at];
    if (!runs.length || runs[runs.length - 1].name !== name) runs.push({ text: "", name });
    runs[runs.length - 1].text += word.text[at];
  }
  return (
    <span class="word">
      {runs.map(({ text, name }, at) => (
        <span key={at} class={name}>
          {text}
        </span>
      ))}
    </span>
  );
}

function Parts({ parts, classes }: Highlighted & { parts: Part[] }) {
  const shown = (part: Part) => {
    if ("text" in part) return <ColouredWord word={part} classes={classes} />;
    return (
      <span class={lengthOf(part) > LONGEST_INLINE ? "group block" : "group"}>
        <ColouredWord word={part.open} classes={classes} />{" "}
        <Parts parts={[...part.parts, part.close]} classes={classes} />
      </span>
    );
  };
  return (
    <>
      {parts.map((part, at) => (
        <Fragment key={at}>
          {at > 0 && " "}
          {shown(part)}
        </Fragment>
      ))}
    </>
  );
}

export function LaidOutLine({ text, from, classes }: Highlighted & Word) {
  return (
    <code class="laid-out">
      <Parts parts={partsOf(text, from)} classes={classes} />
    </code>
  );
}
