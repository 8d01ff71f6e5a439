FROM python:3.13-slim AS build
ENV PIP_NO_CACHE_DIR=1 PIP_DISABLE_PIP_VERSION_CHECK=1
WORKDIR /src
COPY requirements/main.txt requirements/build.txt requirements/
RUN python -m venv /opt/annuitas \
    && /opt/annuitas/bin/pip install --no-deps --require-hashes -r requirements/main.txt \
    && python -m venv /opt/build \
    && /opt/build/bin/pip install --no-deps --require-hashes -r requirements/build.txt
COPY pyproject.toml README.md LICENSE ./
COPY app app
COPY migrations migrations
RUN /opt/build/bin/hatchling build --target wheel \
    && /opt/annuitas/bin/pip install --no-deps dist/*.whl

FROM python:3.13-slim
RUN useradd --uid 10001 --no-log-init --create-home --home-dir /data annuitas
COPY --from=build /opt/annuitas /opt/annuitas
ENV PATH=/opt/annuitas/bin:$PATH \
    PYTHONUNBUFFERED=1 \
    ANNUITAS_HOST=0.0.0.0 \
    ANNUITAS_PORT=8000 \
    ANNUITAS_DATABASE_URL=sqlite:////data/annuitas.sqlite \
    ANNUITAS_CACHE_DIR=/var/cache/annuitas
RUN install -d -o annuitas /var/cache/annuitas
USER 10001
# Kernels are cached by processor: another kind compiles its own at its first start.
RUN python -c "from annuitas.services.warm_up import warm_up; warm_up()"
WORKDIR /data
VOLUME /data
EXPOSE 8000
HEALTHCHECK --interval=15s --timeout=5s --start-period=120s CMD ["python", "-c", \
    "import os, urllib.request as u; u.urlopen(f'http://127.0.0.1:{os.environ[\"ANNUITAS_PORT\"]}/readyz')"]
CMD ["annuitas", "serve"]
