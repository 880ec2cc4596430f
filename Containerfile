# docs/containers.md says how to build and run this.
ARG BASE=debian:trixie-slim

FROM ${BASE} AS build
RUN apt-get update \
 && apt-get install --yes --no-install-recommends ca-certificates nodejs npm
WORKDIR /source
COPY . .
# pnpm installs the versions of the lockfile, which an install of the tarball would not.
RUN tarball=$(npm pack --silent | tail -n 1) \
 && mkdir /opt/exed \
 && tar --extract --file "$tarball" --strip-components 1 --directory /opt/exed \
 && cp pnpm-lock.yaml pnpm-workspace.yaml /opt/exed \
 && cd /opt/exed \
 && CI=true npx --yes "$(node -p 'require("./package.json").packageManager')" \
      install --prod --frozen-lockfile --ignore-scripts --filter exed \
 && rm pnpm-lock.yaml pnpm-workspace.yaml

FROM ${BASE}
RUN apt-get update \
 && apt-get install --yes --no-install-recommends \
      bubblewrap ca-certificates git git-lfs nodejs openssh-client python3 python3-venv redis-server rsync sshpass tini tzdata \
 && rm -rf /var/lib/apt/lists/*

ARG ANSIBLE="ansible-core==2.22.*"
ARG PYTHON_PACKAGES=""
RUN python3 -m venv /opt/ansible \
 && /opt/ansible/bin/pip install --no-cache-dir "$ANSIBLE" $PYTHON_PACKAGES

# A mounted repository is usually someone else's, which git would refuse to read.
ARG UID=1000
RUN useradd --uid "$UID" --home-dir /var/lib/exed exed \
 && install --directory --owner exed --group exed --mode 700 /var/lib/exed \
 && mkdir /repo \
 && git config --system safe.directory /repo

COPY --from=build /opt/exed /opt/exed
COPY etc/container/exed /usr/local/bin/exed

# These override the config, so that one that was written for a laptop works here too.
ENV PATH=/opt/ansible/bin:/usr/local/bin:/usr/bin:/bin \
    LANG=C.UTF-8 \
    EXED_API_LISTEN_ADDR=0.0.0.0 \
    EXED_AUTH_TOKENS_FILE=/var/lib/exed/tokens.json \
    EXED_RUNNER_DATA_DIR=/var/lib/exed/data

USER ${UID}
WORKDIR /repo
VOLUME /var/lib/exed
EXPOSE 16808
HEALTHCHECK --interval=30s --timeout=20s --start-period=60s CMD ["exed", "health"]
ENTRYPOINT ["tini", "--", "exed"]
CMD ["up"]
