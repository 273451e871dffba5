# From the root of the repository: docker build -f deploy/Dockerfile -t tvfleet .
FROM mcr.microsoft.com/dotnet/sdk:10.0.401 AS build
WORKDIR /source
COPY . .
RUN dotnet publish cli --configuration Release --use-current-runtime --no-self-contained -p:PublishReadyToRun=true --output /app

FROM mcr.microsoft.com/dotnet/aspnet:10.0.12
COPY --from=build /app /opt/tvfleet
COPY deploy/ready.sh /opt/tvfleet/ready.sh

# A new volume takes its owner from the folder that it covers.
RUN install -d -o "$APP_UID" -g "$APP_UID" /var/lib/tvfleet && ln -s /opt/tvfleet/tvfleet /usr/local/bin/tvfleet
WORKDIR /var/lib/tvfleet
USER $APP_UID

# The address comes from http.url, not from the base image.
ENV ASPNETCORE_HTTP_PORTS=
EXPOSE 8080
HEALTHCHECK --interval=10s --timeout=5s --start-period=90s CMD ["bash", "/opt/tvfleet/ready.sh"]
ENTRYPOINT ["tvfleet"]
CMD ["serve", "--config", "/etc/tvfleet/tvfleet.yaml"]
