import { useState } from "preact/hooks";
import { api } from "../../api/clients";
import { caller } from "../../api/live";
import { type CreateTokenResponse, Role, type Token } from "../../api/messages";
import { useAction, useQuery } from "../../parts/calls";
import { Button, Form, Select, TextField, useFields } from "../../parts/fields";
import { Card, Code, Table } from "../../parts/layout";
import { Empty, Loaded, Outcome } from "../../parts/states";
import { choicesOf, dateAndTime, nameOf } from "../../words";

function TokenTable({ tokens, onRevoke }: { tokens: Token[]; onRevoke(name: string): void }) {
  if (!tokens.length)
    return <Empty title="No tokens yet">Off loopback, the server needs at least one.</Empty>;
  return (
    <Table label="Tokens" columns={["Name", "Role", "Made", "By", ""]}>
      {tokens.map(({ name, role, createdUnixUs, createdBy }) => (
        <tr key={name}>
          <th scope="row">{name}</th>
          <td>{nameOf(Role, role)}</td>
          <td class="about">{dateAndTime(createdUnixUs)}</td>
          <td>{createdBy}</td>
          <td>
            <Button label={`Revoke ${name}`} onClick={() => onRevoke(name)}>
              Revoke
            </Button>
          </td>
        </tr>
      ))}
    </Table>
  );
}

function revocationQuestion(name: string, tokens: Token[]) {
  const admins = tokens.filter(({ role }) => role === Role.ADMIN);
  const isOwn = caller.value?.hasToken && caller.value.name === name;
  const isLastAdmin = admins.length === 1 && admins[0]?.name === name;
  return [
    `Revoke “${name}”? Whatever uses it stops working at once.`,
    isOwn && "This is your own token, so you will be signed out.",
    isLastAdmin &&
      "It is the last admin's token. A new one can then be made only on the server's machine, with paneld --create-token NAME --role admin.",
  ]
    .filter(Boolean)
    .join("\n\n");
}

export function Tokens() {
  const list = useQuery(() => api.access.listTokens({}), []);
  const [wanted, bind] = useFields({ name: "", role: Role.OPERATOR });
  const [made, setMade] = useState<CreateTokenResponse[]>([]);
  const action = useAction();
  const create = async () => {
    const token = await action.run(() => api.access.createToken(wanted));
    if (token) setMade((earlier) => [token, ...earlier]);
    list.reload();
  };
  const revoke = async (name: string) => {
    if (!confirm(revocationQuestion(name, list.value?.tokens ?? []))) return;
    if (await action.run(() => api.access.revokeToken({ name }), "Revoked."))
      setMade((all) => all.filter(({ token }) => token?.name !== name));
    list.reload();
  };
  return (
    <Card title="Tokens">
      <Form onSubmit={create}>
        <TextField label="Name" required placeholder="Who or what will use it" {...bind("name")} />
        <Select label="Role" choices={choicesOf(Role)} {...bind("role")} />
        <Button tone="primary">Make a token</Button>
      </Form>
      <Outcome action={action} />
      {made.map(({ token, secret }) => (
        <div key={secret} role="status">
          <p>Copy the secret of {token?.name} now. It is never shown again.</p>
          <div class="secret">
            <Code text={secret} />
          </div>
        </div>
      ))}
      <Loaded query={list}>
        {({ tokens }) => <TokenTable tokens={tokens} onRevoke={revoke} />}
      </Loaded>
    </Card>
  );
}
