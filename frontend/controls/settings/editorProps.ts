import type { Field } from "../../api/client";

export interface EditorProps {
  /** The id to give the control that the field's label names. */
  id: string;
  field: Field;
  text: string;
  /** Why the server has refused the text, if it has. */
  cause?: string;
  locked: boolean;
  onEdit(text: string): void;
}
