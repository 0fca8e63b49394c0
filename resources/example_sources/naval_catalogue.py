"""The invented parts list of the naval sensor system. Prices are in thousands."""

from __future__ import annotations

from typing import NamedTuple


class Technology(NamedTuple):
    """LRUs that are tested on one station, and their modules on another."""

    station: tuple[str, int]  # Name and yearly cost in thousands.
    module_station: tuple[str, int]
    modules: tuple[str, ...]
    parts: tuple[str, ...]
    not_on_board: str  # Why its modules cannot be repaired at sea.


# fmt: off
TECHNOLOGIES = {
    "PA": Technology(
        ("High-power RF test station", 120), ("Microwave rework cell", 70),
        ("Power amplifier stage", "Driver stage", "Bias controller", "Output combiner"),
        ("GaN transistor pallet", "Circulator", "RF detector"), "Needs a screened room"),
    "RF": Technology(
        ("RF test station", 65), ("Vector network analyser", 22),
        ("Low-noise amplifier", "Mixer module", "Filter bank", "Local oscillator"),
        ("Limiter", "Step attenuator", "RF switch"), "Needs a screened room"),
    "DG": Technology(
        ("Digital test station", 38), ("BGA rework station", 16),
        ("FPGA mezzanine", "Processor module", "Memory module", "Link module"),
        ("Optical transceiver", "Clock oscillator", "Point-of-load converter"), "No micro-soldering at sea"),
    "PS": Technology(
        ("Power supply test bench", 12), ("Electronic load bank", 6),
        ("Rectifier stage", "DC/DC stage", "Control board", "Input filter"),
        ("IGBT module", "Capacitor bank", "Gate driver"), "High voltage: shore staff only"),
    "SV": Technology(
        ("Servo test rig", 26), ("Motor test stand", 14),
        ("Power stage", "Servo controller", "Resolver interface", "Brake module"),
        ("Current sensor", "Bearing set", "Contactor"), "Needs a level foundation"),
    "IR": Technology(
        ("Infrared collimator bench", 85), ("Cryocooler service station", 48),
        ("Detector and cooler", "Video board", "Focus mechanism", "Calibration shutter"),
        ("Flex harness", "Temperature sensor", "Stepper motor"), "Needs a clean room"),
    "EO": Technology(
        ("Optical alignment bench", 42), ("Laser safety cell", 55),
        ("Optical block", "Sensor board", "Timing board", "Lens drive"),
        ("Photodiode", "Protective window", "Position sensor"), "Needs a clean room"),
    "CL": Technology(
        ("Coolant test rig", 9), ("Pressure test set", 4),
        ("Motor unit", "Valve block", "Control module", "Sensor manifold"),
        ("Seal kit", "Solenoid", "Pressure switch"), "Pressure tests need a certified shop"),
    "ME": Technology(
        ("Mechanical overhaul stand", 30), ("Balancing machine", 18),
        ("Gear stage", "Bearing cartridge", "Brush block", "Lubrication unit"),
        ("Shaft seal", "Coupling", "Wear sensor"), "Needs a crane"),
    "IT": Technology(
        ("Computer test bench", 7), ("Secure data workstation", 5),
        ("Main board", "Graphics module", "Interface board", "Power module"),
        ("Boot memory", "Fan", "Backup battery"), "Accredited staff only"),
}

# Each LRU: name, technology, price, quantity, and what may be done with it:
# "opened" has modules and an adapter; "whole" is repaired as one piece; "vendor" and "discard" have that one option.
SUBSYSTEMS = {
    ("ANT", "Antenna"): (
        ("Transmit/receive tile", "PA", 96, 4, "opened"), ("Beam steering unit", "DG", 64, 1, "opened"),
        ("Column receiver", "RF", 58, 2, "opened"), ("Calibration coupler", "RF", 12, 1, "whole"),
        ("Antenna power converter", "PS", 27, 2, "opened"), ("Radiating panel", "RF", 44, 1, "vendor"),
        ("Radome heater", "PS", 2.4, 2, "discard")),
    ("DRV", "Antenna drive"): (
        ("Azimuth gearbox", "ME", 145, 1, "opened"), ("Azimuth servo amplifier", "SV", 52, 1, "opened"),
        ("Slip ring assembly", "ME", 88, 1, "opened"), ("Drive motor", "SV", 31, 2, "whole"),
        ("Rotary joint", "RF", 72, 1, "vendor"), ("Azimuth encoder", "SV", 7.8, 1, "discard"),
        ("Stow lock actuator", "ME", 9.5, 1, "whole")),
    ("TX", "Transmitter"): (
        ("High-power amplifier", "PA", 240, 2, "opened"), ("Driver amplifier", "PA", 78, 1, "opened"),
        ("Pulse modulator", "PS", 61, 1, "opened"), ("High-voltage supply", "PS", 74, 1, "opened"),
        ("Waveguide switch", "RF", 14, 1, "whole"), ("Dummy load", "PA", 5.6, 1, "discard"),
        ("Arc detector", "EO", 3.1, 1, "discard")),
    ("RX", "Receiver and exciter"): (
        ("Frequency synthesiser", "RF", 112, 1, "opened"), ("Down-converter", "RF", 67, 2, "opened"),
        ("Waveform generator", "DG", 83, 1, "opened"), ("Digitiser", "DG", 46, 2, "opened"),
        ("Reference oscillator", "RF", 23, 1, "vendor"), ("Receiver protector", "RF", 8.2, 2, "discard"),
        ("Test signal injector", "RF", 16, 1, "whole")),
    ("SP", "Signal processor"): (
        ("Beamformer board", "DG", 54, 3, "opened"), ("Doppler processor board", "DG", 49, 2, "opened"),
        ("Timing and control board", "DG", 29, 1, "opened"), ("Fabric switch board", "DG", 21, 1, "whole"),
        ("Rack power supply", "PS", 8.9, 2, "whole"), ("Backplane", "DG", 18, 1, "vendor"),
        ("Fan tray", "CL", 1.3, 2, "discard")),
    ("DP", "Data processor"): (
        ("Tracking computer", "IT", 34, 2, "opened"), ("Combat system gateway", "IT", 28, 1, "opened"),
        ("Data recorder", "IT", 19, 1, "whole"), ("Network switch", "IT", 6.4, 2, "whole"),
        ("Encryption unit", "IT", 41, 1, "vendor"), ("Time server", "IT", 11, 1, "vendor"),
        ("Solid-state drive", "IT", 1.1, 4, "discard")),
    ("IRS", "Infrared sensor"): (
        ("Mid-wave infrared camera", "IR", 310, 1, "opened"), ("Long-wave infrared camera", "IR", 265, 1, "opened"),
        ("Infrared image processor", "DG", 57, 1, "opened"), ("Scan mirror unit", "EO", 48, 1, "whole"),
        ("Germanium window", "IR", 17, 2, "discard"), ("Black body reference", "IR", 13, 1, "vendor"),
        ("Window wiper", "ME", 3.8, 2, "whole")),
    ("EOD", "Electro-optical director"): (
        ("Daylight camera", "EO", 62, 1, "opened"), ("Laser rangefinder", "EO", 135, 1, "opened"),
        ("Gimbal servo unit", "SV", 69, 2, "opened"), ("Video tracker", "DG", 38, 1, "whole"),
        ("Fibre-optic gyro", "SV", 56, 1, "vendor"), ("Zoom lens", "EO", 26, 1, "vendor"),
        ("Washer pump", "CL", 0.9, 1, "discard")),
    ("IFF", "Identification"): (
        ("Interrogator transmitter", "PA", 92, 1, "opened"), ("Interrogator receiver", "RF", 55, 1, "opened"),
        ("Reply decoder", "DG", 24, 1, "whole"), ("Crypto appliqué", "IT", 37, 1, "vendor"),
        ("Sum and difference hybrid", "RF", 6.7, 1, "discard"), ("Suppression interface", "DG", 7.2, 1, "whole"),
        ("Interrogator power supply", "PS", 9.8, 1, "whole")),
    ("PWR", "Power distribution"): (
        ("Frequency converter", "PS", 86, 1, "opened"), ("Uninterruptible supply", "PS", 33, 1, "opened"),
        ("Distribution panel", "PS", 15, 1, "whole"), ("Insulation monitor", "PS", 4.4, 1, "whole"),
        ("Isolation transformer", "PS", 22, 1, "vendor"), ("Battery pack", "PS", 3.6, 2, "discard"),
        ("Surge arrester", "PS", 0.8, 3, "discard")),
    ("CLG", "Cooling and dry air"): (
        ("Coolant pump set", "CL", 29, 2, "opened"), ("Chiller", "CL", 76, 1, "opened"),
        ("Air dryer", "CL", 24, 1, "opened"), ("Heat exchanger", "CL", 19, 1, "whole"),
        ("Mixing valve", "CL", 5.2, 1, "whole"), ("Flow sensor", "CL", 1.2, 3, "discard"),
        ("Air compressor", "ME", 16, 1, "vendor")),
    ("CON", "Operator console"): (
        ("Console computer", "IT", 22, 2, "opened"), ("Video distribution unit", "DG", 31, 1, "whole"),
        ("Main display", "IT", 9.4, 2, "whole"), ("Maintenance terminal", "IT", 6.1, 1, "whole"),
        ("Joystick unit", "SV", 4.7, 1, "whole"), ("Touch panel", "IT", 3.3, 2, "discard"),
        ("Keyboard and trackball", "IT", 1.4, 2, "discard")),
}
# fmt: on
