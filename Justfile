python := "target/peers/bin/python"
areas := "accuracy anomalies field events train streams reading spectral features projections clustering measures arithmedict pooling store"

# List the recipes
default:
    @just --list

# Synthesise machine sounds, train on them and write a report
demo:
    cargo run --release -- demo

# Run the tests that need no data and no server
test:
    cargo test

# Run every check; it needs the public data in ../shared
ci:
    .ci/run

# Install and depend on the last commit from outside the checkout
outside:
    .ci/outside

# Run the criterion benchmarks, or those whose names match FILTER
bench FILTER="":
    cargo bench -p benches --all-features -- {{ quote(FILTER) }}

# Compare with the peers side by side, in every area or in those named
peers *AREAS=areas:
    test -x {{ python }} || python3 -m venv target/peers
    {{ python }} -m pip install --quiet --disable-pip-version-check -r benches/peers/requirements.txt
    case " {{ AREAS }} " in *" accuracy "*) python3 -m venv target/rivals && target/rivals/bin/pip install --quiet --disable-pip-version-check -r benches/peers/requirements-rivals.txt;; esac
    for area in {{ AREAS }}; do printf '\n## %s\n\n' $area; {{ python }} -B benches/peers/$area.py || exit; done
