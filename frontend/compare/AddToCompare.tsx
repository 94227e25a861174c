import { showToast } from "../controls/Toast";
import { collected, discard, setCollected } from "./collected";
import { MOST_COMPARED } from "./references";

/** A button that puts a design into the tray, or takes it out. */
export function AddToCompare({ reference }: { reference: string }) {
  const isIn = collected.value.includes(reference);
  const toggle = () => {
    if (isIn) discard(reference);
    else if (collected.value.length < MOST_COMPARED) setCollected([...collected.value, reference]);
    else showToast(`Up to ${MOST_COMPARED} designs can be compared. Take one out of the tray.`);
  };
  return (
    <button type="button" onClick={toggle}>
      {isIn ? "Remove from compare" : "Add to compare"}
    </button>
  );
}
