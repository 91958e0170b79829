"""Tokens, roles, TLS, and pages from other sites."""

import re
import subprocess

import pytest
from harness import ROOT, CallError
from serving import (
    JSON,
    ONE_PANEL,
    address_of,
    api_methods,
    bearer,
    lab,
    new_token,
    outcome,
    post,
    refusal,
    run_paneld,
)

ROLES = ["viewer", "operator", "admin"]
WHO = "AccessService/WhoAmI"


@pytest.fixture
def guarded(start_paneld, tmp_path):
    """A server that needs tokens, with the header for each role in `tokens`."""
    made = run_paneld("--state-dir", tmp_path / "state", "--create-token=admin", "--role=admin")
    config = lab(require_tokens="yes")
    server = start_paneld("--fast", "--state-dir", tmp_path / "state", config=config)
    server.tokens = {"admin": bearer(made.stdout.strip())}
    for role in ROLES[:2]:
        made = server.call(
            "AccessService/CreateToken",
            server.tokens["admin"],
            name=role,
            role=f"ROLE_{role.upper()}",
        )
        server.tokens[role] = bearer(made["secret"])
    return server


def role_table():
    rows = re.findall(r'\{"(\w+/\w+)", ROLE_(\w+)', (ROOT / "server/api/roles.c").read_text())
    assert len(rows) == len(dict(rows))
    return {call: role.lower() for call, role in rows}


def test_every_call_of_the_api_keeps_to_its_role(guarded):
    table = role_table()
    assert set(table) == set(api_methods())
    for call, needed in table.items():
        assert outcome(guarded, call, None) == "unauthenticated", call
        for role in ROLES:
            is_denied = outcome(guarded, call, guarded.tokens[role]) == "permission_denied"
            assert is_denied == (ROLES.index(role) < ROLES.index(needed)), (call, role)


def test_a_refusal_names_both_roles_and_no_call(guarded):
    with pytest.raises(CallError, match=r"needs the operator role.*the viewer role") as refusal:
        guarded.call("PanelService/PowerOn", guarded.tokens["viewer"], panel="a")
    assert "PowerOn" not in str(refusal.value)


def test_what_cannot_be_undone_needs_an_admin(guarded):
    table = role_table()
    for call, method in api_methods().items():
        if re.search("/Burn|Token|BreakLease", call):
            assert table[call] == "admin", call
        if "force" in method.input_type.fields_by_name:
            denied = outcome(guarded, call, guarded.tokens["operator"], panel="a", force=True)
            assert denied == "permission_denied", call


def test_a_viewers_calls_send_nothing_to_a_panel(guarded):
    def next_operation():
        answer = guarded.call("PanelService/PowerOff", guarded.tokens["operator"], panel="a")
        return int(answer["stats"]["operationId"])

    before = next_operation()
    for call, method in api_methods().items():
        if "panel" in method.input_type.fields_by_name:
            outcome(guarded, call, guarded.tokens["viewer"], panel="a")
    assert next_operation() == before + 1


def test_no_request_names_a_file_on_the_server():
    for call, method in api_methods().items():
        for field in method.input_type.fields:
            is_text = field.type == field.TYPE_STRING
            assert not (is_text and re.search("path|^file$|folder|dir|url", field.name)), call


def test_a_network_address_needs_a_token_first(start_paneld, tmp_path):
    arguments = ["--listen", "0.0.0.0:0", "--state-dir", tmp_path / "state"]
    refused = run_paneld(*arguments)
    assert (refused.returncode, refused.stdout) == (1, "")
    assert "--create-token NAME" in refused.stderr

    secret = run_paneld(*arguments, "--create-token", "ci").stdout.strip()
    server = start_paneld(*arguments)
    server.url = "http://{}:{}".format(*address_of(server))
    assert refusal(server.call, WHO).status == 401
    assert server.call(WHO, {**bearer(secret), "Host": "bench.lab"})["role"] == "ROLE_OPERATOR"
    assert server.http.get(f"{server.url}/healthz").ok
    assert server.http.get(f"{server.url}/metrics").status_code == 401
    assert server.http.get(f"{server.url}/metrics", headers=bearer(secret)).ok


def test_revoking_a_token_ends_its_calls_and_streams(guarded, tmp_path):
    viewer = guarded.tokens["viewer"]
    events = guarded.stream("PanelService/WatchEvents", viewer)
    next(events)
    guarded.call("AccessService/RevokeToken", guarded.tokens["admin"], name="viewer")
    assert refusal(guarded.call, WHO, viewer).code == "unauthenticated"
    with pytest.raises(CallError, match="revoked"):
        list(events)

    assert run_paneld("--state-dir", tmp_path / "state", "--revoke-token=operator").returncode == 0
    assert refusal(guarded.call, WHO, guarded.tokens["operator"]).code == "unauthenticated"
    listed = run_paneld("--state-dir", tmp_path / "state", "--list-tokens").stdout
    assert re.fullmatch(r"admin\tadmin\t\S+Z\n", listed)


def test_a_secret_is_written_nowhere(guarded, tmp_path):
    admin = guarded.tokens["admin"]
    secrets = [header["Authorization"].split()[1] for header in guarded.tokens.values()]
    refusal(guarded.call, "AccessService/RevokeToken", admin, name=secrets[0])
    refusal(guarded.call, "AccessService/CreateToken", admin, name=secrets[0], role=1)
    guarded.call("LeaseService/AcquireLease", admin, panel="a")
    guarded.call("HistoryService/ListAuditEntries", admin)
    written = b"".join(path.read_bytes() for path in tmp_path.rglob("*") if path.is_file())
    assert b"RevokeToken" in written
    assert not any(secret.encode() in written for secret in secrets)


def test_loopback_needs_no_token_but_honours_one(start_paneld):
    server = start_paneld(config=ONE_PANEL)
    assert server.call(WHO)["role"] == "ROLE_ADMIN"
    assert server.call(WHO, new_token(server, "Zoë", "viewer"))["name"] == "Zoë"
    assert refusal(server.call, WHO, bearer("wrong")).code == "unauthenticated"
    for name, code in [
        ("Zoë", "already_exists"),
        ("local", "invalid_argument"),
        ("a\nb", "invalid_argument"),
    ]:
        assert refusal(server.call, "AccessService/CreateToken", name=name, role=1).code == code


def test_a_page_from_another_site_is_refused(start_paneld):
    server = start_paneld(config=lab(allowed_hosts="bench.test"))
    port = address_of(server)[1]
    for headers, status in [
        ({"Origin": server.url}, 200),
        ({"Host": f"localhost:{port}", "Origin": f"http://localhost:{port}"}, 200),
        ({"Host": f"[::1]:{port}"}, 200),
        ({"Host": f"Bench.test:{port}"}, 200),
        ({"Origin": "https://bench.test"}, 200),
        ({"Origin": "http://other.test"}, 403),
        ({"Origin": f"http://127.0.0.1:{port + 1}"}, 403),
        ({"Origin": "null"}, 403),
        ({"Host": f"other.test:{port}", "Origin": f"http://other.test:{port}"}, 403),
        ({"Host": "localhost.other.test"}, 403),
        ({"Host": "127.0.0.1.other.test"}, 403),
    ]:
        response = post(server, WHO, headers={**JSON, **headers})
        assert response.status_code == status, headers
        assert "Access-Control-Allow-Origin" not in response.headers
    policy = server.http.get(server.url).headers["Content-Security-Policy"]
    assert "frame-ancestors 'none'" in policy
    assert "unsafe" not in policy


def test_tls(start_paneld, tmp_path):
    certificate, key = tmp_path / "certificate.pem", tmp_path / "key.pem"
    command = "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=bench"
    options = ["-addext", "subjectAltName=IP:127.0.0.1", "-out", certificate, "-keyout", key]
    subprocess.run([*command.split(), *options], check=True, capture_output=True)
    server = start_paneld("--fast", config=lab(tls_certificate=certificate, tls_key="../key.pem"))
    server.http.verify = str(certificate)
    assert server.url.startswith("https://")
    events = server.stream("PanelService/WatchEvents")
    next(events)
    server.call("PanelService/PreviewImage", panel="a", image=b"P5 400 400 255\n" + bytes(160000))
    server.call("PanelService/PowerOn", panel="a")
    assert any(event.get("state", {}).get("power") == "POWER_ON" for event in events)

    (tmp_path / "bad.ini").write_text(lab(tls_certificate=key, tls_key=key, listen="127.0.0.1:0"))
    refused = run_paneld("--config", tmp_path / "bad.ini", "--state-dir", tmp_path / "state")
    assert "matching pair" in refused.stderr


def test_no_help_text_of_a_chip_names_a_call():
    calls = {call.split("/")[-1] for call in api_methods()}
    compound_names = "|".join(name for name in calls if re.search("[a-z][A-Z]", name))
    files = list((ROOT / "server/chips/data").rglob("*.yaml"))
    assert files
    assert [m for f in files for m in re.findall(rf"\b(?:{compound_names})\b", f.read_text())] == []
