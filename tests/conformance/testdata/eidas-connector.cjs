// An eIDAS connector made of oidc-provider, which shares no code with Vartai. It vouches at once
// for one fictional person, at the level asked for. Its one argument is a Setup, as JSON.
// @ts-check
"use strict";

const { generateKeyPairSync, randomUUID } = require("node:crypto");
const { createServer } = require("node:http");
const { pathToFileURL } = require("node:url");

/**
 * @typedef {object} Setup
 * @property {string} issuer A loopback origin, which is also where to listen.
 * @property {string} secret
 * @property {string} redirectURI
 * @property {"RS256" | "PS256" | "ES256" | "EdDSA"} algorithm
 * @property {"client_secret_basic" | "client_secret_post"} authMethod
 * @property {"id_token" | "userinfo" | "signed_userinfo"} claimsIn
 * @property {Record<string, string | Record<string, string>>} claims
 * @property {string[]} levels The acr values that it knows.
 * @property {boolean} cancel Whether the person gives up.
 */

/** @type {Setup} */
const setup = JSON.parse(process.argv[2]);

/** @returns {import("node:crypto").KeyObject} A key that is new at every start. */
function newKey() {
  switch (setup.algorithm) {
    case "ES256":
      return generateKeyPairSync("ec", { namedCurve: "P-256" }).privateKey;
    case "EdDSA":
      return generateKeyPairSync("ed25519").privateKey;
    default:
      return generateKeyPairSync("rsa", { modulusLength: 2048 }).privateKey;
  }
}

/** @returns {import("oidc-provider").Configuration} */
function configuration() {
  return {
    clients: [{
      client_id: "vartai",
      client_secret: setup.secret,
      redirect_uris: [setup.redirectURI],
      token_endpoint_auth_method: setup.authMethod,
      id_token_signed_response_alg: setup.algorithm,
      ...(setup.claimsIn === "signed_userinfo" && { userinfo_signed_response_alg: setup.algorithm }),
    }],
    clientAuthMethods: [setup.authMethod],
    pkce: { required: () => true },
    jwks: { keys: [newKey().export({ format: "jwk" })] },
    cookies: { keys: [randomUUID()] },
    acrValues: setup.levels,
    claims: { openid: ["sub"], profile: Object.keys(setup.claims) },
    conformIdTokenClaims: setup.claimsIn !== "id_token",
    features: {
      devInteractions: { enabled: false },
      userinfo: { enabled: setup.claimsIn !== "id_token" },
      jwtUserinfo: { enabled: setup.claimsIn === "signed_userinfo" },
    },
    findAccount: (_, sub) => ({ accountId: sub, claims: () => ({ sub, ...setup.claims }) }),
  };
}

/**
 * Plays the person's part.
 * @param {import("oidc-provider").default} provider
 * @param {import("node:http").IncomingMessage} request
 * @param {import("node:http").ServerResponse} response
 * @returns {Promise<void>}
 */
async function interact(provider, request, response) {
  if (setup.cancel) {
    return provider.interactionFinished(request, response, { error: "access_denied" });
  }
  const { params } = await provider.interactionDetails(request, response);
  const accountId = "fictional";
  const grant = new provider.Grant({ accountId, clientId: "vartai" });
  grant.addOIDCScope(String(params.scope));
  const acr = setup.levels.find((level) => level === params.acr_values);
  return provider.interactionFinished(request, response, { login: { accountId, acr }, consent: { grantId: await grant.save() } });
}

// The package is an ES module, and only require looks in NODE_PATH.
import(pathToFileURL(require.resolve("oidc-provider")).href).then(({ default: Provider }) => {
  const provider = new Provider(setup.issuer, configuration());
  const protocol = provider.callback();
  const { hostname, port } = new URL(setup.issuer);
  createServer((request, response) => {
    return request.url?.startsWith("/interaction/") ? interact(provider, request, response) : protocol(request, response);
  }).listen(Number(port), hostname);
});
