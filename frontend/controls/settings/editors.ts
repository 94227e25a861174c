/** The controls that a setting can name in place of a text field. Each edits the setting's text. */
import type { FunctionComponent } from "preact";
import { BriefLink } from "./BriefLink";
import { AxesEditor, ObjectivesEditor } from "./CriteriaEditors";
import type { EditorProps } from "./editorProps";
import { GridEditor } from "./GridEditor";
import { RoomsEditor } from "./RoomsEditor";

export const EDITORS: Record<string, FunctionComponent<EditorProps> | undefined> = {
  axes: AxesEditor,
  brief: BriefLink,
  grid: GridEditor,
  objectives: ObjectivesEditor,
  rooms: RoomsEditor,
};
