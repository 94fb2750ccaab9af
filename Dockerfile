FROM python:3.11-slim AS build
WORKDIR /source
COPY . .
RUN python -m venv /opt/concord \
    && /opt/concord/bin/pip install --no-cache-dir --constraint constraints.txt '.[production]'

FROM python:3.11-slim
RUN useradd --system --uid 10001 concord
COPY --from=build /opt/concord /opt/concord
ENV PATH=/opt/concord/bin:$PATH PYTHONUNBUFFERED=1 MPLCONFIGDIR=/tmp/matplotlib OMP_NUM_THREADS=1
USER concord
EXPOSE 8000
CMD ["gunicorn", "-c", "python:elicitation.config.gunicorn"]
