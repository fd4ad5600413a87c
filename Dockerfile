FROM node:20-bookworm-slim AS build
WORKDIR /app
COPY package.json package-lock.json .npmrc ./
RUN npm ci --ignore-scripts
COPY . .
RUN node cli/setup/build.mjs && npm prune --omit=dev --ignore-scripts

FROM node:20-bookworm-slim
COPY --from=build /app/package.json /app/
COPY --from=build /app/node_modules /app/node_modules
COPY --from=build /app/dist /app/dist
# Any user may be given with --user. Packed archives are unpacked into the cache.
ENV XDG_CACHE_HOME=/tmp/cache
USER node
ENTRYPOINT ["node", "/app/dist/cli/main.js"]
