/** The last cell of a table's row, with a button that removes what the row describes. */
interface Props {
  /** Such as "box 2". */
  subject: string;
  onRemove(): void;
}

export function RemoveCell({ subject, onRemove }: Props) {
  return (
    <td>
      <button type="button" class="quiet" aria-label={`Remove ${subject}`} onClick={onRemove}>
        ×
      </button>
    </td>
  );
}
