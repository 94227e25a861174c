import { address, inProject } from "../../address";
import { loadPresets } from "../../api/client";
import { useLoaded } from "../../api/useLoaded";
import type { EditorProps } from "./editorProps";
import { NumberedText } from "./NumberedText";

/** A brief is edited on its own page: that of the run in view, or else of the preset that has it. */
export function BriefLink(props: EditorProps) {
  const { text, cause } = props;
  const presets = useLoaded("presets", loadPresets).data;
  const [, run] = /^\/runs\/(\w+)/.exec(address.value.pathname) ?? [];
  const example = presets?.find(({ settings }) => settings.brief === text)?.name ?? "";
  return (
    <>
      {cause && <NumberedText {...props} locked />}
      <a href={run ? `/brief?run=${run}` : inProject("/brief", { example })}>
        Open it on the Brief page
      </a>
    </>
  );
}
