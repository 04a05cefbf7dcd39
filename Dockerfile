# docker build --tag mcsp .
# docker run --rm --user "$(id -u)" --volume "$PWD:/work" mcsp solve a.fna b.fna --unit segments -o out
FROM debian:12-slim
RUN apt-get update && apt-get install -y --no-install-recommends python3-venv && rm -rf /var/lib/apt/lists/*

COPY . /opt/source
RUN python3 -m venv /opt/mcsp \
    && /opt/mcsp/bin/pip install --no-cache-dir --constraint /opt/source/requirements.txt /opt/source

# The kernels are compiled for the oldest kind of processor that will run the image. On ARM, build with CPU=generic.
ARG CPU=x86-64-v3
ENV PATH=/opt/mcsp/bin:$PATH MCSP_CACHE_DIR=/opt/mcsp-cache NUMBA_CPU_NAME=$CPU NUMBA_CPU_FEATURES=""
RUN mcsp compile && chmod -R a+rX /opt/mcsp-cache

# Snakemake and matplotlib need a user's name and a home, which an arbitrary --user lacks.
ENV USER=mcsp HOME=/tmp
WORKDIR /work
ENTRYPOINT ["mcsp"]
