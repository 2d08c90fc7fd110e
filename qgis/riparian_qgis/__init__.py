"""riparian's algorithms for the Processing toolbox of QGIS."""


def classFactory(iface: object) -> object:
    from .provider import Plugin

    return Plugin()
