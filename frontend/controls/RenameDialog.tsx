import { dialogField, SettingsDialog } from "./settings/SettingsDialog";

interface Props {
  heading: string;
  action: string;
  title: string;
  onSubmit(title: string): Promise<unknown>;
  onClose(): void;
}

export function RenameDialog({ heading, action, title, onSubmit, onClose }: Props) {
  return (
    <SettingsDialog
      title={heading}
      action={action}
      fields={[dialogField("title", "Name")]}
      values={{ title }}
      onSubmit={(edited) => onSubmit(edited.title ?? title)}
      onClose={onClose}
    />
  );
}
