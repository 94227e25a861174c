import { useEffect, useRef, useState } from "preact/hooks";
import { encode } from "uqr";
import { api, byId, call, type Link, me } from "../api/client";
import { useLoaded } from "../api/useLoaded";
import { Choices } from "../controls/Choices";
import { Dialog } from "../controls/FormDialog";
import { attempt, changes } from "../controls/Toast";

const ROLES = {
  view: "They can watch, open designs and fork them.",
  vote: "They can also pick designs to breed from.",
  edit: "They can also breed, go back, change settings and run the machine.",
};
const LOOPBACK = /^(localhost|.*\.localhost|127\.[\d.]+|\[::1\]|0\.0\.0\.0)$/;

/** An address of ours as others should get it, and whether only this machine can open it. */
export function shareable(path: string): { url: string; isLocal: boolean } {
  const origin = LOOPBACK.test(location.hostname) ? me.value?.network_origin : location.origin;
  return { url: (origin ?? location.origin) + path, isLocal: !origin };
}

/** A run's links, loaded again after each action. Only its owner may ask. */
export function useLinks(runId: string) {
  return useLoaded(`${changes.value}`, () => call(api.GET("/api/runs/{id}/links", byId(runId))));
}

export function createLink(runId: string, role: Link["role"]): Promise<Link> {
  return call(api.POST("/api/runs/{id}/links", { ...byId(runId), body: { role } }));
}

export function OnlyLocal() {
  return (
    <p class="note">
      This link works only on this machine. For other devices, start Formgarden with{" "}
      <code>serve --host 0.0.0.0</code>.
    </p>
  );
}

export function QrCode({ text }: { text: string }) {
  const { data, size } = encode(text, { border: 3 });
  const squares = data.flatMap((row, y) =>
    row.map((dark, x) => (dark ? `M${x} ${y}h1v1h-1z` : "")),
  );
  return (
    <svg class="qr" viewBox={`0 0 ${size} ${size}`} role="img" aria-label="QR code of the link">
      <path d={squares.join("")} />
    </svg>
  );
}

/** A link to scan or copy. One that `isNew` takes the focus from the button that made it. */
export function SharedAddress({ path, isNew }: { path: string; isNew?: boolean }) {
  const { url, isLocal } = shareable(path);
  const input = useRef<HTMLInputElement>(null);
  const [copied, setCopied] = useState("");
  useEffect(() => {
    if (isNew) input.current?.focus();
  }, []);
  const copy = async () => {
    input.current?.select();
    // Browsers offer no clipboard to plain HTTP on a local network.
    await (navigator.clipboard?.writeText(url) ?? document.execCommand("copy"));
    setCopied(url);
  };
  return (
    <>
      {isLocal && <OnlyLocal />}
      <QrCode text={url} />
      <div class="copyable">
        <input ref={input} type="text" readOnly aria-label="Link" value={url} />
        <button type="button" onClick={() => attempt(copy)}>
          {copied === url ? "Copied" : "Copy"}
        </button>
      </div>
    </>
  );
}

export function ShareDialog({ runId, onClose }: { runId: string; onClose(): void }) {
  const [role, setRole] = useState<Link["role"]>("vote");
  const [made, setMade] = useState<Link | null>(null);
  const links = useLinks(runId);
  const link = links.data?.findLast((each) => each.role === role);
  const revoke = ({ id }: Link) =>
    call(api.DELETE("/api/runs/{id}/links/{link}", { params: { path: { id: runId, link: id } } }));
  return (
    <Dialog title="Share this run" onClose={onClose}>
      <Choices
        label="What the link allows"
        choices={["view", "vote", "edit"] as const}
        value={role}
        titleOf={(each) => `To ${each}`}
        onChoose={(chosen) => {
          setRole(chosen);
          setMade(null);
        }}
      />
      <p class="soft">Anyone with the link gets in, with no sign-up. {ROLES[role]}</p>
      {links.error && <p class="error">{links.error.message}</p>}
      {link && <SharedAddress path={link.url} isNew={link.id === made?.id} />}
      <div class="actions">
        {link ? (
          <>
            <button type="button" class="danger" onClick={() => attempt(() => revoke(link))}>
              Revoke this link
            </button>
            <span class="soft">It stops working, also for those who came by it.</span>
          </>
        ) : (
          <button
            type="button"
            class="primary"
            disabled={!links.current}
            onClick={() => attempt(() => createLink(runId, role).then(setMade))}
          >
            Make a link to {role}
          </button>
        )}
      </div>
    </Dialog>
  );
}
