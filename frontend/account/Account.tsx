/** The visitor's name, and the optional account that carries their work to other devices. */
import { useState } from "preact/hooks";
import { api, call, me } from "../api/client";
import { Dialog } from "../controls/FormDialog";
import { dialogField, SettingsDialog } from "../controls/settings/SettingsDialog";
import { attempt } from "../controls/Toast";
import { isolated } from "../format";

export const NAME = dialogField("name", "Your name", {
  description: "Others see it in rooms, in credits and in the gallery.",
});

export async function chooseName(name: string): Promise<void> {
  me.value = await call(api.PATCH("/api/me", { body: { name } }));
}

export function NameDialog({ title, onClose }: { title: string; onClose(): void }) {
  const name = me.value?.name ?? "";
  return (
    <SettingsDialog
      title={title}
      action="Save"
      fields={[NAME]}
      values={{ name }}
      onSubmit={(edited) => chooseName(edited.name ?? name)}
      onClose={onClose}
    />
  );
}

function CredentialsDialog({ isNew, onClose }: { isNew: boolean; onClose(): void }) {
  const action = isNew ? "Create an account" : "Sign in";
  const password = isNew
    ? "At least 8 characters. Only whoever runs this server can reset it."
    : "";
  const submit = async ({ username = "", password = "" }: Record<string, string>) => {
    await call(
      api.POST(isNew ? "/api/accounts" : "/api/sign-in", { body: { username, password } }),
    );
    location.reload(); // Every list and socket now belongs to another person.
  };
  return (
    <SettingsDialog
      title={action}
      action={action}
      fields={[
        { ...dialogField("username", "Username"), autocomplete: "username" },
        {
          ...dialogField("password", "Password", { description: password }),
          autocomplete: isNew ? "new-password" : "current-password",
        },
      ]}
      values={{}}
      onSubmit={submit}
      onClose={onClose}
    />
  );
}

type Step = "menu" | "name" | "create" | "sign-in";

export function Account() {
  const [step, setStep] = useState<Step | null>(null);
  const close = () => setStep(null);
  if (!me.value) return null;
  const { name, username } = me.value;
  const signOut = () => call(api.DELETE("/api/session")).then(() => location.assign("/"));
  const stepButton = (next: Step, title: string) => (
    <button type="button" onClick={() => setStep(next)}>
      {title}
    </button>
  );
  return (
    <>
      <button
        type="button"
        class="quiet account"
        title="Name and account"
        dir="auto"
        onClick={() => setStep("menu")}
      >
        {name || "Guest"}
      </button>
      {step === "menu" && (
        <Dialog
          title={username ? `Signed in as ${isolated(username)}` : "You are a guest"}
          onClose={close}
        >
          <p class="soft">
            {username
              ? "Sign in on any device to find your work there."
              : "You need no account: your work is kept on the server, and this browser is the key to it. With an account you can also reach it from other devices."}
          </p>
          <div class="actions">
            {stepButton("name", name ? "Change your name" : "Choose a name")}
            {!username && stepButton("create", "Create an account")}
            {!username && stepButton("sign-in", "Sign in")}
            {username && (
              <button type="button" onClick={() => attempt(signOut)}>
                Sign out
              </button>
            )}
          </div>
        </Dialog>
      )}
      {step === "name" && <NameDialog title="Your name" onClose={close} />}
      {(step === "create" || step === "sign-in") && (
        <CredentialsDialog isNew={step === "create"} onClose={close} />
      )}
    </>
  );
}
