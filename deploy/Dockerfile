# `make static` builds what is copied here. Nothing is pulled.
# Every image has the coordinator, in one shared layer, for its health command.

FROM scratch AS coordinator
COPY bin/coordinator /coordinator
USER 65532:65532
ENTRYPOINT ["/coordinator"]

FROM coordinator AS worker
COPY bin/worker /worker
ENTRYPOINT ["/worker"]

FROM coordinator AS broker
COPY bin/nats-server /nats-server
COPY --chown=65532:65532 nats.conf /nats.conf
COPY --chown=65532:65532 bin/data /data
ENTRYPOINT ["/nats-server", "--config", "/nats.conf"]
