FROM python:3.11-slim AS build
# ObsPy and Cartopy have no wheels for linux/arm64, as on Apple silicon. The compilers stay in this stage.
# hadolint ignore=DL3008
RUN apt-get update \
    && apt-get install -y --no-install-recommends build-essential \
    && rm -rf /var/lib/apt/lists/*
WORKDIR /source
COPY requirements.lock pyproject.toml README.md ./
COPY noisescope noisescope
COPY analysis analysis
COPY data_catalog data_catalog
COPY dashboard dashboard
COPY cli cli
# As a constraint, the lock file pins what the package needs and leaves the development tools out.
RUN pip install --no-cache-dir uv==0.13.15 \
    && uv venv /opt/noisescope \
    && uv pip install --no-cache --python /opt/noisescope --compile-bytecode --constraint requirements.lock .

FROM python:3.11-slim
COPY --from=build /opt/noisescope /opt/noisescope
RUN useradd --create-home --uid 1000 noisescope && install -d -o noisescope /data
ENV PATH=/opt/noisescope/bin:$PATH
USER 1000
WORKDIR /data
VOLUME /data
EXPOSE 5006
STOPSIGNAL SIGINT
HEALTHCHECK --interval=30s --timeout=5s --start-period=60s \
    CMD ["python", "-c", "import os, urllib.request as r; \
prefix = ('/' + os.getenv('NOISESCOPE_PREFIX', '').strip('/')).rstrip('/'); \
r.urlopen(f'http://127.0.0.1:{os.getenv(\"NOISESCOPE_PORT\") or 5006}{prefix}/health', timeout=4)"]
ENTRYPOINT ["noisescope", "serve", "--address", "0.0.0.0", "--no-browser"]
