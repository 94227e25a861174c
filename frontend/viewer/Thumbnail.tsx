import { useEffect, useRef, useState } from "preact/hooks";
import { type Design, type FormData, loadDesign, type RunSummary } from "../api/client";
import { useLoaded } from "../api/useLoaded";
import { FormView, useCells } from "./FormView";

export function StillView({ form, label }: { form: FormData; label: string }) {
  return <FormView cells={useCells(form)} label={label} />;
}

interface Props {
  /** Names what `load` gives; null while there is nothing to show. */
  subject: string | null;
  label: string;
  load(): Promise<Design>;
}

/** A form that is fetched once it is scrolled nearly into view. */
export function Thumbnail({ subject, label, load }: Props) {
  const box = useRef<HTMLDivElement>(null);
  const [seen, setSeen] = useState(false);
  useEffect(() => {
    const watcher = new IntersectionObserver(
      (entries) => {
        if (entries.some((entry) => entry.isIntersecting)) setSeen(true);
      },
      { rootMargin: "300px" },
    );
    watcher.observe(box.current as HTMLDivElement);
    return () => watcher.disconnect();
  }, []);
  const { data } = useLoaded(seen ? subject : null, load);
  return (
    <div ref={box} class="picture">
      {subject && data && <StillView form={data.tile} label={label} />}
    </div>
  );
}

export function RunThumbnail({ run }: { run?: RunSummary }) {
  const { generation = 0, index = 0 } = run?.best ?? {};
  return (
    <Thumbnail
      subject={run?.best ? `${run.id}/${generation}/${index}` : null}
      label={`A design of ${run?.title}`}
      load={() => loadDesign(run?.id ?? "", generation, index)}
    />
  );
}
