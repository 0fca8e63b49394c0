import lorasp
from example_sources import city_trams, naval_sensor, radar, regional_trains, wind_farms
from lorasp_resources import example_path

SOURCES = {
    "radar": radar.build,
    "naval-sensor": naval_sensor.build,
    "regional-trains": regional_trains.build,
    "city-trams": city_trams.build,
    "wind-farms": wind_farms.build,
}

if __name__ == "__main__":
    for name, build in SOURCES.items():
        lorasp.save(build(), example_path(name))
    example_path("city-trams").with_suffix(".csv").write_text(city_trams.history(), encoding="utf-8", newline="")
