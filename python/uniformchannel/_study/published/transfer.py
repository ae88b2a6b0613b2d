"""One request to the server, and why it failed."""

import io
import os
import re

_GITHUB = "https://raw.githubusercontent.com"
_TIMEOUT_SECONDS = 30  # This is pooch's present default.


def server() -> str:
    return (os.environ.get("UNIFORMCHANNEL_MIRROR", "").strip() or _GITHUB).rstrip("/")


def download(url: str) -> bytes:
    import pooch

    content = io.BytesIO()
    pooch.HTTPDownloader(chunk_size=2**16, timeout=_TIMEOUT_SECONDS)(url, content, None)
    return content.getvalue()


def without_login(url: str) -> str:
    """Cut up to the last @, since a malformed address cannot be parsed for its password."""
    return re.sub(r"^(\w+://)?.*@", r"\1", url, flags=re.DOTALL)


def cause_and_advice(error: Exception) -> str:
    """Explain an error of `download`, without the addresses in its text, which may hold logins."""
    from requests import exceptions as http
    from urllib3.exceptions import ProtocolError, ReadTimeoutError

    inner = error.args[0] if error.args else None
    if isinstance(error, http.HTTPError) and error.response is not None:
        status = error.response.status_code
        may_pass = status >= 500 or status == 429 or server() == _GITHUB
        advice = "Try again later" if may_pass else "Check UNIFORMCHANNEL_MIRROR"
        return f"the server answered {status}. {advice}"
    if isinstance(error, http.SSLError):
        code = re.search(r"\[(?:SSL|X509): (\w+)\]", str(error))
        detail = f" ({code[1].replace('_', ' ').lower()})" if code else ""
        return (
            f"a secure TLS connection could not be made{detail}. Check that the server speaks "
            "https, name a file of the certificates to trust in REQUESTS_CA_BUNDLE"
        )
    if isinstance(error, http.ProxyError | http.InvalidProxyURL):
        return "the proxy could not be used. Check HTTPS_PROXY and HTTP_PROXY"
    if isinstance(error, ValueError):
        if server() == _GITHUB:
            return "the proxy's address cannot be used. Check HTTPS_PROXY and ALL_PROXY"
        return "the address is malformed. Write UNIFORMCHANNEL_MIRROR as https://HOST/FOLDER"
    if isinstance(error, http.ReadTimeout) or isinstance(inner, ReadTimeoutError):
        return f"the server sent nothing for {_TIMEOUT_SECONDS} seconds. Try again later"
    if isinstance(error, http.ContentDecodingError) or isinstance(inner, ProtocolError):
        return "the transfer broke off. Try again"
    if isinstance(error, http.TooManyRedirects):
        return "the server redirects without end, as a login page may. Use another network"
    if isinstance(error, http.RequestException):
        return "the server could not be reached. Try again when you are online"
    # requests raises a plain OSError only for a certificate file that does not exist.
    return (
        f"the trusted certificates are missing ({error}). "
        "Correct or unset REQUESTS_CA_BUNDLE and CURL_CA_BUNDLE"
    )
