"""The production guide's nginx configuration, with TLS, in front of a real installation."""

import re
import shutil
import subprocess

import pytest
import requests

from tests.installation import MANAGE, PATIENCE, Installation, free_port, wait_for

NGINX = shutil.which("nginx") or shutil.which("/usr/sbin/nginx")
pytestmark = pytest.mark.skipif(not (NGINX and shutil.which("openssl")), reason="Needs nginx and openssl")

SELF_SIGNED = "openssl req -x509 -newkey rsa:2048 -nodes -keyout key.pem -out fullchain.pem -days 1"


def write_configuration(folder, https_port, backend_port):
    site = (MANAGE.parent / "docs/deploy/nginx.conf").read_text()
    for in_guide, here in {
        "listen 443": f"listen 127.0.0.1:{https_port}",
        "listen 80": f"listen 127.0.0.1:{free_port()}",
        "127.0.0.1:8000": f"127.0.0.1:{backend_port}",
        "/etc/ssl/vomes": str(folder),
        "/var/log/nginx": str(folder),
    }.items():
        site = site.replace(in_guide, here)
    kinds = ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"]
    scratch = "".join(f"{kind}_temp_path {folder}/{kind};" for kind in kinds)
    process = f"daemon off; master_process off; pid {folder}/pid; events {{}}"
    (folder / "nginx.conf").write_text(f"{process} http {{ access_log off; {scratch}\n{site} }}")
    names = ["-subj", "/CN=127.0.0.1", "-addext", "subjectAltName=IP:127.0.0.1"]
    subprocess.run([*SELF_SIGNED.split(), *names], cwd=folder, check=True, capture_output=True)


@pytest.fixture
def site(tmp_path):
    https_port, backend_port = free_port(), free_port()
    write_configuration(tmp_path, https_port, backend_port)
    with (
        Installation(
            tmp_path, VOMES_URL=f"https://127.0.0.1:{https_port}", VOMES_PROXY_COUNT="2"
        ) as installation,
        subprocess.Popen([NGINX, "-e", "stderr", "-c", tmp_path / "nginx.conf"]) as nginx,
    ):
        try:
            installation.backend = f"http://127.0.0.1:{backend_port}"
            yield installation.serve(f"--port={backend_port}")
        finally:
            nginx.terminate()


def test_the_first_operator_signs_up_over_https_and_no_log_keeps_the_link(site):
    link = re.search(r"https://\S+/setup/(\w+)/", site.output)
    browser, options = requests.Session(), {"verify": site.folder / "fullchain.pem", "timeout": PATIENCE}
    page = browser.get(link[0], **options)
    assert "max-age=31536000" in page.headers["Strict-Transport-Security"]
    form = {
        "csrfmiddlewaretoken": re.search(r'name="csrfmiddlewaretoken" value="(\w+)"', page.text)[1],
        "email": "olga@example.org",
        "full_name": "Olga",
        "password": "a long and unusual phrase",
    }
    browser.post(link[0], form, headers={"Origin": site.url}, **options)
    assert "Background tasks" in browser.get(f"{site.url}/operator/jobs/", **options).text
    assert {cookie.secure for cookie in browser.cookies if cookie.name in ("sessionid", "csrftoken")} == {
        True
    }

    direct = requests.get(f"{site.backend}/operator/jobs/", allow_redirects=False, timeout=PATIENCE)
    assert direct.headers["Location"] == f"{site.url}/operator/jobs/"

    log = site.folder / "vomes.log"
    wait_for(lambda: "GET /operator/jobs/ 200" in log.read_text(), "the access log")
    assert "POST /setup/[hidden] 302" in log.read_text()
    assert link[1] not in log.read_text()

    # The rest shares this installation, which is slow to start.
    probe = browser.get(f"{site.url}/healthz?only=database", headers={"Host": "node7.internal"}, **options)
    assert probe.status_code == 200
    assert browser.get(site.url, headers={"Host": "node7.internal"}, **options).status_code == 400

    site.run("create_vo", "Astro")
    signed = {"headers": {"Origin": site.url}, **options}
    form = {"csrfmiddlewaretoken": browser.cookies["csrftoken"]}
    large = {"file": ("list.csv", b"member\n" + b" " * 20 * 2**20)}
    assert "list.csv" in browser.post(f"{site.url}/vo/astro/member-lists/", form, files=large, **signed).text

    for outer_proxy in ({"X-Forwarded-For": "192.0.2.7"}, {}):
        visitor = requests.Session()
        visitor.get(f"{site.url}/accounts/login/", **options)
        form = {"login": "olga@example.org", "password": "a long and unusual phrase"}
        form["csrfmiddlewaretoken"] = visitor.cookies["csrftoken"]
        headers = {"Origin": site.url, **outer_proxy}
        page = visitor.post(f"{site.url}/accounts/login/", form, headers=headers, **options)
        assert page.url == f"{site.url}/operator/"
