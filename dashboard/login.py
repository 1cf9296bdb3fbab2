"""One password for all visitors. Panel's own form forgets the link after a wrong one, and needs a network."""

import asyncio
import hmac
from typing import Any

from bokeh.server.auth_provider import AuthProvider
from tornado.web import RequestHandler

_COOKIE = "noisescope-login"
_DAYS = 30
_PENALTY = 0.5  # s

_FORM = """<!DOCTYPE html>
<html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width">
<title>noisescope</title><link rel="icon" href="data:,">
<style>
  :root { color-scheme: light dark; font: 15px/1.5 Roboto, Helvetica, Arial, sans-serif; }
  form { display: grid; gap: 10px; width: 280px; margin: 22vh auto; }
  h1, p { margin: 0; } input, button { font: inherit; padding: 8px; border-radius: 4px; }
  input { border: 1px solid #888; } button { color: white; background: #1f4e79; border: 0; cursor: pointer; }
  [role=alert] { color: light-dark(#b3261e, #ff9c94); }
</style>
<form method="post">
  <h1>noisescope</h1>
  <label for="password">Enter the password to open this link.</label>
  <input id="password" name="password" type="password" autocomplete="current-password" autofocus required>
  %s<button>Open</button>
</form></html>
"""


class PasswordLogin(AuthProvider):
    """The form posts to its own address, whose `next` holds the link."""

    def __init__(self, password: str) -> None:
        super().__init__()
        self.password, self.one_at_a_time = password, asyncio.Lock()

    @property
    def get_user(self) -> Any:
        return lambda handler: handler.get_signed_cookie(_COOKIE, max_age_days=_DAYS) and "visitor"

    @property
    def login_url(self) -> Any:
        return "/login"

    @property
    def login_handler(self) -> Any:
        return _Form


class _Form(RequestHandler):
    def get(self) -> None:
        self.write(_FORM % "")

    async def post(self) -> None:
        application: Any = self.application
        login, home = application.auth_provider, f"{application.prefix}/"
        given = self.get_body_argument("password", "", strip=False)
        async with login.one_at_a_time:  # so that guessing is no faster in parallel
            if not hmac.compare_digest(given.encode(), login.password.encode()):
                await asyncio.sleep(_PENALTY)
                self.set_status(403)
                self.write(_FORM % '<p role="alert">That password is wrong. Try again.</p>')
                return
        secure = {"secure": True} if self.request.protocol == "https" else {}
        self.set_signed_cookie(_COOKIE, "1", _DAYS, path=home, httponly=True, samesite="Lax", **secure)
        # Only the query is taken, so that `next` cannot lead to another site.
        query = self.get_query_argument("next", "").partition("?")[2]
        self.redirect(f"{home}?{query}" if query else home, status=303)
