import { meritText, useHeadline } from "./headline";

interface Props {
  fitness: number | null;
  faults: string[];
}

/** A design's fitness in short, or the limit that it breaks: a penalty is no score to show. */
export function Merit({ fitness, faults }: Props) {
  const headline = useHeadline();
  return faults.length ? <span class="fault">{faults[0]}</span> : meritText(fitness, headline);
}
