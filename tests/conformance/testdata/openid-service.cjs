// A service made of openid-client and jose, which share no code with Vartai. Its one argument is a
// Setup, as JSON. A test drives it as a browser would, and reads what it learnt from its answers.
// @ts-check
"use strict";

const { createServer } = require("node:http");
const { text } = require("node:stream/consumers");
const { pathToFileURL } = require("node:url");

/**
 * @typedef {object} Setup
 * @property {string} origin A loopback origin, which is also where to listen.
 * @property {string} issuer
 * @property {string} clientID
 * @property {"basic" | "post" | "jwt"} method
 * @property {string} credential A secret, or for jwt a private key in PEM.
 */

/** @type {Setup} */
const setup = JSON.parse(process.argv[2]);

// The packages are ES modules, and only require looks in NODE_PATH.
const load = (/** @type {string} */ name) => import(pathToFileURL(require.resolve(name)).href);

async function main() {
  /** @type {typeof import("openid-client")} */
  const client = await load("openid-client");
  /** @type {typeof import("jose")} */
  const jose = await import(pathToFileURL(require.resolve("jose", { paths: [require.resolve("openid-client")] })).href);

  const credentials = setup.method === "jwt"
    ? client.PrivateKeyJwt(await jose.importPKCS8(setup.credential, "RS256"))
    : { basic: client.ClientSecretBasic, post: client.ClientSecretPost }[setup.method](setup.credential);
  // By default it trusts TLS, and checks no ID token's signature.
  const config = await client.discovery(new URL(setup.issuer), setup.clientID, undefined, credentials,
    { execute: [client.allowInsecureRequests, client.enableNonRepudiationChecks] });
  const keys = jose.createRemoteJWKSet(new URL(String(config.serverMetadata().jwks_uri)), { cooldownDuration: 0 });

  let checks = { pkceCodeVerifier: "", expectedState: "", expectedNonce: "", maxAge: 3600 };
  let idToken = "";
  /** @type {string[]} */
  const loggedOut = [];

  /** @type {Record<string, (url: URL, body: string) => Promise<URL | object>>} */
  const routes = {
    "/": async () => ({ loggedOut }),
    "/sign-in": async () => {
      checks = { ...checks, pkceCodeVerifier: client.randomPKCECodeVerifier(), expectedState: client.randomState(), expectedNonce: client.randomNonce() };
      return client.buildAuthorizationUrl(config, {
        redirect_uri: `${setup.origin}/back`, scope: "openid profile personal_code", state: checks.expectedState, nonce: checks.expectedNonce,
        max_age: String(checks.maxAge), code_challenge: await client.calculatePKCECodeChallenge(checks.pkceCodeVerifier), code_challenge_method: "S256",
      });
    },
    "/back": async (url) => {
      const tokens = await client.authorizationCodeGrant(config, url, checks);
      idToken = String(tokens.id_token);
      const info = await client.fetchUserInfo(config, tokens.access_token, String(tokens.claims()?.sub));
      return { ...info, sid: tokens.claims()?.sid, kid: jose.decodeProtectedHeader(idToken).kid };
    },
    "/sign-out": async () => client.buildEndSessionUrl(config, { id_token_hint: idToken, post_logout_redirect_uri: `${setup.origin}/` }),
    // openid-client leaves back-channel logout to jose.
    "/notice": async (_, body) => {
      const { payload } = await jose.jwtVerify(String(new URLSearchParams(body).get("logout_token")), keys,
        { issuer: setup.issuer, audience: setup.clientID, typ: "logout+jwt", requiredClaims: ["exp", "jti", "sid", "events"] });
      loggedOut.push(String(payload.sid));
      return {};
    },
  };

  const { hostname, port } = new URL(setup.origin);
  createServer(async (request, response) => {
    const url = new URL(String(request.url), setup.origin);
    try {
      const answer = await routes[url.pathname](url, await text(request));
      if (answer instanceof URL) {
        response.writeHead(303, { location: answer.href }).end();
      } else {
        response.end(JSON.stringify(answer));
      }
    } catch (failure) {
      const { error, message, cause } = /** @type {Error & {error?: string}} */ (failure);
      response.writeHead(400).end(JSON.stringify({ error: error ?? `${message}: ${cause}` }));
    }
  }).listen(Number(port), hostname);
}

main();
