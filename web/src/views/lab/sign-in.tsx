import { useState } from "preact/hooks";
import { api, token } from "../../api/clients";
import { giveUpLeases } from "../../api/leases";
import { caller, connection, refusal } from "../../api/live";
import { Role } from "../../api/messages";
import { useAction } from "../../parts/calls";
import { Button, Form, TextField } from "../../parts/fields";
import { Card } from "../../parts/layout";
import { Outcome } from "../../parts/states";
import { nameOf } from "../../words";

function Standing() {
  if (connection.value === "refused") {
    if (token.value) return <p>Refused: {refusal.value}</p>;
    return (
      <p>
        The server's admin makes one with <code>paneld --create-token NAME</code>.
      </p>
    );
  }
  if (!caller.value) return null;
  const { name, role, hasToken, serverVersion } = caller.value;
  return (
    <>
      <p>
        {hasToken ? `Signed in as ${name}.` : "This server needs no token from you."} Your role:{" "}
        {nameOf(Role, role)}.
      </p>
      <small>
        paneld {serverVersion} · <a href="/licences.txt">Licences of this page's libraries</a>
      </small>
    </>
  );
}

export function SignIn() {
  const [typed, setTyped] = useState("");
  const action = useAction();
  const signIn = async () => {
    const secret = typed.trim();
    if (!/^[!-~]+$/.test(secret)) throw new Error("A token is one word of ASCII. Paste it again.");
    await api.access.whoAmI({}, { headers: { Authorization: `Bearer ${secret}` } });
    if (secret !== token.value) await giveUpLeases();
    token.value = secret;
    setTyped("");
  };
  const signOut = async () => {
    await giveUpLeases();
    token.value = "";
  };
  return (
    <Card title="Sign-in" tools={token.value && <Button onClick={signOut}>Sign out</Button>}>
      <Standing />
      <Form onSubmit={() => action.run(signIn)}>
        <TextField type="password" label="Token" required value={typed} onChange={setTyped} />
        <Button tone="primary">Sign in</Button>
      </Form>
      <p class="muted">
        This browser keeps the token until you sign out, which also releases your leases.
      </p>
      <Outcome action={action} />
    </Card>
  );
}
