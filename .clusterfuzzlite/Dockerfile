FROM gcr.io/oss-fuzz-base/base-builder-rust
COPY . $SRC/longmap
WORKDIR $SRC/longmap
COPY .clusterfuzzlite/build.sh $SRC/
