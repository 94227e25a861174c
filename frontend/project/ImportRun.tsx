import { navigate } from "../address";
import { api, call } from "../api/client";
import { OpenFile, sending } from "../controls/OpenFile";

/** A button that imports a run file into the given project, or the default one. */
export function ImportRun({ project }: { project?: string }) {
  const open = async (file: File) => {
    const options = { ...sending(file), params: { query: { project } } };
    navigate((await call(api.POST("/api/imports/run", options))).url);
  };
  return <OpenFile title="Open a run file" accept=".fgrun" onOpen={open} />;
}
