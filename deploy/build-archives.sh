#!/bin/sh
# Builds archives that run without .NET, into artifacts/archives. Arguments name the platforms; the default is all three.
set -eu
cd "$(dirname "$0")/.."
[ $# -gt 0 ] || set -- linux-x64 linux-arm64 win-x64

version=$(dotnet msbuild cli -getProperty:Version)
archives=$PWD/artifacts/archives
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
mkdir -p "$archives"

for platform in "$@"; do
  folder=$work/$platform/tvfleet
  archive=$archives/tvfleet-$version-$platform

  # Small Linux systems lack ICU, which nothing here needs. Windows needs its own for the names of time zones.
  case $platform in win-*) invariant=false ;; *) invariant=true ;; esac
  dotnet publish cli --configuration Release --runtime "$platform" --self-contained --output "$folder" --verbosity quiet --nologo \
    --artifacts-path "$work/build" -p:InvariantGlobalization=$invariant -p:RunAnalyzers=false -p:DebugType=embedded \
    -p:PublishReadyToRun=true
  cp -r LICENSE README.md docs "$folder"
  mkdir "$folder/deploy"
  cp -r deploy/tvfleet.yaml deploy/grafana deploy/mosquitto deploy/systemd "$folder/deploy"

  case $platform in
    win-*)
      # MSBuild makes the zip, so that the SDK is all that this script needs.
      echo '<Project><Target Name="Zip"><ZipDirectory SourceDirectory="$(From)" DestinationFile="$(To)" Overwrite="true" /></Target></Project>' \
        >"$work/zip.proj"
      dotnet msbuild "$work/zip.proj" -nologo -verbosity:quiet -p:From="$work/$platform" -p:To="$archive.zip"
      echo "$archive.zip"
      ;;
    *)
      tar -C "$work/$platform" -czf "$archive.tar.gz" tvfleet
      echo "$archive.tar.gz"
      ;;
  esac
done
