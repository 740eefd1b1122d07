# Sourced by the commands in this folder: installs what is missing and sets the environment.
set -euo pipefail
ROOT=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
BUILD=$ROOT/build
PYTHON=/usr/bin/python3  # the Python that QGIS uses, whichever comes first on PATH
VENV=$BUILD/venv

install_packages() {
    local package missing=() sudo=()
    for package in "$@"; do
        [ "$(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null)" = installed ] ||
            missing+=("$package")
    done
    [ ${#missing[@]} -gt 0 ] || return 0
    [ "$(id -u)" -eq 0 ] || sudo=(sudo)
    echo "Installing ${missing[*]}"
    "${sudo[@]}" apt-get update -q || echo "Some package lists could not be updated." >&2
    "${sudo[@]}" env DEBIAN_FRONTEND=noninteractive \
        apt-get install -qy --no-install-recommends "${missing[@]}"
}

install_qgis() {
    install_packages qgis python3-qgis python3-xarray python3-rioxarray python3-geopandas \
        python3-netcdf4 python3-scipy python3-matplotlib python3-openpyxl python3-requests \
        libopenblas0-pthread fonts-dejavu-core
    # Debian 12's qgis_process wrapper passes an option that its own binary refuses.
    QGIS_PROCESS=$(command -v qgis_process.bin || command -v qgis_process)
    export QGIS_PROCESS
}

install_tools() {
    install_packages python3-venv python3-cffi ca-certificates git
    export PROJ_DATA=${PROJ_DATA:-/usr/share/proj}  # pyproj does not find it from a venv
    cmp -s "$ROOT/tools/requirements.txt" "$VENV/requirements.txt" && return 0
    "$PYTHON" -m venv --clear --system-site-packages "$VENV"
    "$VENV/bin/pip" install -q -r "$ROOT/tools/requirements.txt"
    cp "$ROOT/tools/requirements.txt" "$VENV/"
}

# Links the checkout into the shape of the installed plugin, and points Python and QGIS at it.
stage_plugin() {
    local package=$BUILD/plugins/refract_plugin
    mkdir -p "$package"
    find "$package" -xtype l -delete
    ln -sf "$ROOT"/refract_plugin/* "$ROOT"/{processing,icons,metadata.txt,LICENSE} "$package/"
    export PYTHONPATH=$BUILD/plugins QGIS_PLUGINPATH=$BUILD/plugins
    export QGIS_CUSTOM_CONFIG_PATH=$BUILD/profile QT_QPA_PLATFORM=offscreen
}

# Bytecode stays out of the checkout, so that it cannot reach the wheel or the zip.
export PYTHONPYCACHEPREFIX=$BUILD/pycache
unset PYTHONDONTWRITEBYTECODE  # with that prefix, each process would compile every package anew
export PYTHONNOUSERSITE=1  # a wheel in the user's site folder would crash QGIS
