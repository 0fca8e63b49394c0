import lorasp
from example_sources import naval_sensor, radar, regional_trains
from lorasp_resources import example_path

SOURCES = {"radar": radar.build, "naval-sensor": naval_sensor.build, "regional-trains": regional_trains.build}

if __name__ == "__main__":
    for name, build in SOURCES.items():
        lorasp.save(build(), example_path(name))
