/** The QR code and the address by which people join. Only a run's owner may see its links. */
import { useState } from "preact/hooks";
import { useShortcuts } from "../breeding/useShortcuts";
import { attempt } from "../controls/Toast";
import { createLink, OnlyLocal, QrCode, shareable, useLinks } from "../sharing/ShareDialog";

export function Joining({ runId }: { runId: string }) {
  const links = useLinks(runId);
  const link = links.data?.findLast(({ role }) => role === "vote");
  const [isLarge, setIsLarge] = useState(false);
  useShortcuts((key) => {
    if (key === "j") setIsLarge(!isLarge && Boolean(link));
    if (key === "escape") setIsLarge(false);
  });
  if (links.error) return <p class="error">{links.error.message}</p>;
  if (!links.data) return null;
  if (!link) {
    const create = () => attempt(() => createLink(runId, "vote"));
    return (
      <button type="button" class="primary" disabled={!links.current} onClick={create}>
        Make a link to vote
      </button>
    );
  }
  const { url, isLocal } = shareable(link.url);
  return (
    <section class={`joining ${isLarge ? "large" : ""}`} aria-label="Joining">
      <button
        type="button"
        aria-label="Enlarge the QR code"
        aria-pressed={isLarge}
        title="Larger or smaller (J)"
        onClick={() => setIsLarge(!isLarge)}
      >
        <QrCode text={url} />
      </button>
      <div>
        <h2>Scan to vote</h2>
        <p class="address">{url}</p>
      </div>
      {isLocal && <OnlyLocal />}
    </section>
  );
}
