import { useEffect, useRef, useState } from "preact/hooks";
import { type FormData, loadDesign, type RunSummary } from "../api/client";
import { useLoaded } from "../api/useLoaded";
import { FormView, useCells } from "../viewer/FormView";

function Still({ form, label }: { form: FormData; label: string }) {
  return <FormView cells={useCells(form)} label={label} />;
}

/** A run's best design, fetched once it is scrolled into view. */
export function RunThumbnail({ run }: { run?: RunSummary }) {
  const box = useRef<HTMLDivElement>(null);
  const [seen, setSeen] = useState(false);
  useEffect(() => {
    const watcher = new IntersectionObserver((entries) => {
      if (entries.some((entry) => entry.isIntersecting)) setSeen(true);
    });
    watcher.observe(box.current as HTMLDivElement);
    return () => watcher.disconnect();
  }, []);

  const { generation = 0, index = 0 } = run?.best ?? {};
  const key = seen && run?.best ? `${run.id}/${generation}/${index}` : null;
  const { data } = useLoaded(key, () => loadDesign(run?.id ?? "", generation, index));
  return (
    <div ref={box} class="picture">
      {run && data && <Still form={data.form} label={`The best design of ${run.title}`} />}
    </div>
  );
}
