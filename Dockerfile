# orthomend with DIAMOND, and the tested versions of its libraries. See docs/install.md.
FROM debian:bookworm-slim

# Workflow engines that run containers need ps, and the tree builder needs libgomp.
# hadolint ignore=DL3008
RUN apt-get update \
    && apt-get install -y --no-install-recommends \
        ca-certificates diamond-aligner libgomp1 procps python3-venv \
    && rm -rf /var/lib/apt/lists/*

COPY . /usr/src/orthomend
RUN python3 -m venv /opt/orthomend \
    && /opt/orthomend/bin/pip install --no-cache-dir \
        --constraint /usr/src/orthomend/constraints.txt /usr/src/orthomend

# Snakemake asks for the user's name, and an id given to --user has none.
ENV PATH=/opt/orthomend/bin:$PATH LANG=C.UTF-8 USER=orthomend
CMD ["orthomend", "--help"]
