"""An open dataset is the ground that its file is."""

import numpy as np
import pytest
import rasterio
import riparian
from conftest import UTM
from rasterio.transform import from_origin
from rasterio.vrt import WarpedVRT
from riparian import Input, InputError, _rasters

WEST, NORTH = 260_000, 4_990_000


def ridge(file, heights=None, **more):
    """Flat at 100 m, but for a ridge 15 m high that is half way from the site to the ship."""
    ground = np.full((300, 300), 100, np.float32)
    ground[:, 148:152] += 15
    bands = np.stack(heights(ground) if heights else [ground])
    shape = {"width": 300, "height": 300, "count": len(bands), "dtype": bands.dtype}
    place = {"crs": UTM, "transform": from_origin(WEST, NORTH, 10, 10)}
    dataset = rasterio.open(file, "w+", driver="GTiff", **shape | place | more)
    dataset.write(bands)
    return dataset


def plan(terrain):
    site, ship = [(WEST + 500, NORTH - 1500)], [(WEST + 2500, NORTH - 1500)]
    masts = {20: 0, 40: 1, 80: 2}
    return riparian.plan(sites=site, targets=ship, crs=UTM, terrain=terrain, mast=masts)


def heights(plan):
    return plan.radars[["mast_height", "ground_height"]].round(3).to_numpy().tolist()


def test_a_dataset_in_memory_serves_after_it_is_closed():
    with rasterio.MemoryFile() as memory, ridge(memory.name) as dataset:
        found = plan(dataset)
    assert heights(found) == [[40, 100]]
    assert found.verify().passed
    ridge("ridge.tif").close()
    assert found.coverage.geom_equals_exact(plan("ridge.tif").coverage, 1e-6).all()


def test_a_large_dataset_is_read_by_windows(monkeypatch):
    monkeypatch.setattr(_rasters, "MOST_CELLS_COPIED", 100)
    ridge("ridge.tif").close()
    with rasterio.open("ridge.tif") as dataset:
        assert plan(dataset).inputs[-1]["file"] == "ridge.tif"
        with WarpedVRT(dataset, crs="EPSG:4326") as warped:
            assert heights(plan(warped)) == [[40, 100]]


def test_a_band_has_its_own_scale_and_unit():
    with ridge("two.tif", lambda ground: [ground * 0, (ground / 0.3048 - 50) * 10]) as dataset:
        dataset.scales, dataset.offsets, dataset.units = (1, 0.1), (0, 50), ("m", "ft")
        assert heights(plan(Input(dataset, layer=2))) == [[40, 100]]
        with pytest.raises(InputError, match="none of its 2 bands"):
            plan(Input(dataset, layer=3))


def test_no_data_is_no_ground():
    with ridge("holes.tif", nodata=115) as holes, ridge("whole.tif") as whole:
        assert heights(plan([holes, whole])) == [[40, 100]]
        with pytest.raises(riparian.Error, match="no (data|height)"):
            plan(holes)


def test_what_is_no_terrain_is_refused():
    with ridge("ridge.tif") as dataset:
        pass
    for terrain, words in [(dataset, "closed"), (np.zeros((3, 3)), "rasterio dataset")]:
        with pytest.raises(InputError, match=words):
            plan(terrain)
