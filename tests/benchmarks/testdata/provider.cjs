// oidc-provider as Vartai's peer in a benchmark: one client, its own memory store, and its own
// sign-in and consent pages, which take any name. Its one argument is a Setup, as JSON.
// @ts-check
"use strict";

const { createPrivateKey, randomUUID } = require("node:crypto");
const { pathToFileURL } = require("node:url");

/** @type {{issuer: string, clientID: string, secret: string, redirectURI: string, key: string}} */
const setup = JSON.parse(process.argv[2]);

/** @type {import("oidc-provider").Configuration} */
const configuration = {
  clients: [{ client_id: setup.clientID, client_secret: setup.secret, redirect_uris: [setup.redirectURI] }],
  pkce: { required: () => true },
  jwks: { keys: [createPrivateKey(setup.key).export({ format: "jwk" })] },
  cookies: { keys: [randomUUID()] },
  routes: { authorization: "/openid/authorize", token: "/openid/token", userinfo: "/openid/userinfo" },
  claims: { openid: ["sub"], profile: ["given_name", "family_name"], personal_code: ["personal_code"] },
  conformIdTokenClaims: false,
  findAccount: (_, sub) => ({ accountId: sub, claims: () => ({ sub, given_name: "ŽYDRŪNAS", family_name: "PAVYZDAITIS", personal_code: sub }) }),
};

// The package is an ES module, and only require looks in NODE_PATH.
import(pathToFileURL(require.resolve("oidc-provider")).href).then(({ default: Provider }) => {
  const { hostname, port } = new URL(setup.issuer);
  new Provider(setup.issuer, configuration).listen(Number(port), hostname);
});
