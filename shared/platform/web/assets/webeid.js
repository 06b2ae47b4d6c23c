// Asks the Web eID browser extension to have the card sign our nonce, and posts the token.
// The extension adds the origin itself, which is what stops another site from relaying a sign-in.
// The page holds every message, in its own language; this script only picks one.
{
  // The release of web-eid.js whose messages these are. The extension refuses a newer major version.
  const libraryVersion = "2.1.0";
  const acknowledgeMs = 2_000;
  // A little over the two minutes that the extension gives a person, so that it speaks first.
  const answerMs = 130_000;
  const failures = new Map([
    ["ERR_WEBEID_NATIVE_UNAVAILABLE", "no-application"],
    ["ERR_WEBEID_VERSION_MISMATCH", "outdated"],
    ["ERR_WEBEID_USER_CANCELLED", "cancelled"],
    ["ERR_WEBEID_USER_TIMEOUT", "late"],
    ["ERR_WEBEID_ACTION_TIMEOUT", "late"],
  ]);

  const form = document.getElementById("card");
  let state = "idle";
  let timer;

  const enter = (next) => {
    state = next;
    clearTimeout(timer);
    for (const message of document.querySelectorAll("[data-state]")) {
      message.hidden = message.dataset.state !== state;
    }
  };

  form.addEventListener("submit", (event) => {
    event.preventDefault();
    if (state === "asking" || state === "waiting") return;
    enter("asking");
    timer = setTimeout(enter, acknowledgeMs, "no-extension");
    const options = { lang: document.documentElement.lang };
    window.postMessage({ action: "web-eid:authenticate", libraryVersion, challengeNonce: form.dataset.nonce, options }, location.origin);
  });

  window.addEventListener("message", ({ source, data }) => {
    if (source !== window || state === "idle") return;
    switch (data?.action) {
      case "web-eid:authenticate-ack":
        enter("waiting");
        timer = setTimeout(enter, answerMs, "late");
        break;
      case "web-eid:authenticate-failure":
        enter(failures.get(data.error?.code) ?? "failed");
        break;
      case "web-eid:authenticate-success": {
        const { format, algorithm, unverifiedCertificate, signature } = data;
        enter("idle");
        form.elements.token.value = JSON.stringify({ format, algorithm, unverifiedCertificate, signature });
        form.submit();
      }
    }
  });
}
