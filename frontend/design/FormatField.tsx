/** The choice of a download's format. */
interface Props {
  formats?: { extension: string; title: string }[];
  extension: string;
  onChoose(extension: string): void;
}

export function FormatField({ formats = [], extension, onChoose }: Props) {
  return (
    <label class="field wide">
      Format
      <select value={extension} onChange={({ currentTarget }) => onChoose(currentTarget.value)}>
        {formats.map((format) => (
          <option key={format.extension} value={format.extension}>
            {format.title}
          </option>
        ))}
      </select>
    </label>
  );
}
