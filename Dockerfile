# Any image of Debian 12 will do as the base.
ARG BASE=debian:12-slim

FROM ${BASE} AS build
WORKDIR /source
# The packages have a layer of their own, which a change to the code leaves cached.
COPY deploy/packages.txt deploy/
RUN apt-get update -qq && sed -n '/^\[package\]/q; /^[a-z]/p' deploy/packages.txt | \
    DEBIAN_FRONTEND=noninteractive xargs apt-get install -y -qq --no-install-recommends
COPY . .
RUN ./run build && mkdir /programs && install -s build/bin/hindsight build/bin/hindsight-server /programs
# The packages of the shared libraries that the programs need.
RUN objdump -p /programs/* | awk '$1 == "NEEDED" { print "*/" $2 }' | xargs dpkg -S | \
    cut -d: -f1 | sort -u > /runtime-packages

FROM ${BASE} AS runtime
COPY --from=build /runtime-packages /tmp/
# libpcap is loaded only when a capture is read, so it is not among those.
RUN apt-get update -qq && DEBIAN_FRONTEND=noninteractive \
    xargs apt-get install -y -qq --no-install-recommends ca-certificates libpcap0.8 \
      < /tmp/runtime-packages && \
    find /usr/share/doc ! -type d ! -name copyright -delete && \
    rm -rf /tmp/* /usr/share/info /usr/share/locale /usr/share/man /var/cache/apt /var/lib/apt/lists/* && \
    useradd --uid 10001 --user-group --home-dir /data --shell /usr/sbin/nologin hindsight && \
    install -d -o hindsight -g hindsight -m 700 /data
COPY --from=build /programs /usr/local/bin

# One flat layer, so that what was removed from the base takes no room.
FROM scratch
COPY --from=runtime / /
ENV PATH=/usr/local/bin:/usr/bin:/bin HINDSIGHT_LISTEN=0.0.0.0:50051 HINDSIGHT_DATA_DIR=/data
USER 10001:10001
VOLUME /data
EXPOSE 50051
HEALTHCHECK --interval=10s --timeout=5s --start-period=5s CMD ["hindsight-server", "health"]
ENTRYPOINT ["hindsight-server"]
