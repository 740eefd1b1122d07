"""Every caveat on a hop, with its wording. Decisions go by the code, and never by the words."""

from enum import Enum, unique


@unique
class Code(Enum):
    """A kind of caveat. Its value is its text, with the names of its arguments in braces."""

    QUOTED = "{text}"  # what a map, a site or a layer says of itself

    # The line
    IN_LINE = "vertices in line are no sites: {count} are passed over"
    MIDDLE_MAST = "the mast at a bend is taken as {metres:g} m, the lower of HEIGHT_A and HEIGHT_B"
    NULL_ISLAND = "an end is at 0,0, which stands for a missing position"
    NEAR_NULL_ISLAND = "both ends are close to 0,0, as missing positions are"
    MANY_HOPS = "its line has {count} hops, each bend with a mast: if it is one beam, redraw it"
    TOO_LONG = "no verdict on a hop over {km:g} km: check its ends"

    # Settings
    ASSUMED = "{what} is assumed"
    UNUSABLE = "no usable {what}"
    ABOVE_RANGE = (
        "no verdict above {ghz:g} GHz, where the methods end: if the frequency is in MHz, divide "
        "it by 1000"
    )
    FIELD_UNUSED = "{key} is {value:g}, not the field {field}"
    RIVAL_FIELD = "{key} is from the field {field}, and {other} differs"
    FIELD_GONE = "the field that gave the earlier plan its {key} is gone"
    ABOVE_SEA = "{field} is taken as a height above the ground"
    Z_IGNORED = "the line's own heights (Z) are not used"
    Z_ABSOLUTE = "the mast at {end} is the line's height above sea level, less the DEM's"
    HEIGHTS_UNUSED = "{fields} may hold antenna heights: name the fields in HEIGHT_A and HEIGHT_B"
    NO_LOSSES = (
        "no feeder or other losses are counted: set LOSSES, or give the links a field losses"
    )
    MARGIN_UNUSED = "the margin is the budget's, and not the {db:g} dB of the {origin}"
    BUDGET_UNUSED = "the margin is MARGIN, and not the {db:.1f} dB that the budget gives"
    HALF_BUDGET = "the budget lacks a usable power, gain, loss or threshold"
    SENSITIVITY = "the {origin} is taken as the tolerable interference, not as a sensitivity"
    BORESIGHT = "the gains in the fields are taken as those along this path"

    # Radios and antennas
    NO_SUCH_NAME = "{key} is {name}, which is not {where}"
    RADIO_FAULTY = "{text}, so it cannot be used"
    RADIO_BAND = "the radio {name} is for {lowest:g} to {highest:g} GHz, and not for {ghz:g} GHz"
    RADIO_UNNAMED = "RADIOS has several radios, and this hop names none: set RADIO"
    RADIO_GENERIC = "the radio is a generic example and no product: check with its maker's figures"
    RADIO_OVERRULES = "{key} is the radio's, and not the {value:g} dBm of {origin}"
    POWER_CAPPED = "POWER holds the radio's modes to {dbm:g} dBm"
    NEEDS_RADIO = "CAPACITY needs a radio's modes: set RADIO or RADIOS"
    OVER_CAPACITY = "the radio carries {most:g} Mbit/s at most, and not {wanted:g}"
    SELECTIVE = "selective fading is left out"
    MODES_ROUGH = (
        "modes that are up for under 99 % lie beyond the rain method, so the mean is rough"
    )
    GAIN_OVERRULED = (
        "the gain at {end} is that of its {antenna}, and not the {dbi:g} dBi of {origin}"
    )
    DISH_UNUSED = (
        "the {metres:g} m dish at {end} does not fit its gain of {dbi:.1f} dBi, and is not used"
    )
    DISH_TOO_SMALL = "the dish at {end} is under {least:g} wavelengths wide, and gives no gain"
    PATTERN_BAND = "the pattern at {end} is for {ghz:g} GHz, and is not used"
    PATTERN_GUESSED = "in the pattern at {end}, {text}"
    OTHER_BAND = "a FREQUENCY_B of {ghz:g} GHz is in another band, and is not used"
    WORSE_WAY = "the numbers are those of the worse direction, from B to A at {ghz:g} GHz"

    # Passive repeaters
    PASSIVE = "the budget and the outage are those of all {count} legs through a passive repeater"
    OTHER_LEG = "another leg through its passive repeater is {state}"
    NEAR_FIELD = "a leg is in its repeater's near field, where the gain is too high to pass on"
    LEGS_DIFFER = "the legs through a passive repeater need the same frequency, radio and target"
    LEGS_UNJOINED = "a passive repeater needs one hop that ends at it and one that starts there"
    LEGS_CROSSED = "a plane reflector needs the same polarisation on both legs"
    REPEATER_ASTRAY = "a passive repeater is {metres:.0f} m from an end: put it on the end"
    REPEATERS_GONE = "the earlier plan had a passive repeater here: give REPEATERS again"
    PASSIVE_DIVERSITY = "diversity is not counted through a passive repeater"

    # Interference
    DEGRADED = "interference takes {db:.1f} dB off the margin"
    NOT_IN_INTERFERENCE = "the hops have changed since INTERFERENCE was made: run that job again"
    INTERFERENCE_GONE = "the earlier plan had INTERFERENCE: give it again, or set DEGRADATION"
    OLD_COUNT = "old interference (counted for another design: count it again)"
    INTERFERENCE_OPEN = "the interference at {end} is not fully known: see that receiver's note"
    HIGH_LOW = "high/low conflict at {site}, where {link} sends"
    SAME_SITE = "{link} sends on or next to its channel from this site, which P.452 does not cover"
    SENDER_UNKNOWN = "{link} may disturb it, and lacks a known power, gain, height or channel"
    SENDERS_LEFT_OUT = "{count} transmitters have no position or frequency, and are left out"
    BOUNDED = "P.452 gives no loss for {count} of its paths, which count at their strongest"
    NO_SENDER = "no transmitter at another site uses its channel or a neighbouring one"
    ENVELOPE_RANGE = "the reference pattern holds only from {lowest:g} to {highest:g} GHz"
    BY_REPEATER = "its passive repeater has the reference pattern of a dish of its gain"
    ONE_WAY = "only the direction from A to B is examined: set FREQUENCY_B"
    ALSO_DEGRADED = "the availabilities include a stated degradation of {db:.1f} dB"
    UNAIMED = "the antenna at {end} is taken to point along the path: set AZIMUTH_{end}"

    # Earlier results
    RECORD_DAMAGED = "the field given is cut short or damaged: delete it, and set everything again"
    RECORD_LACKING = (
        "release 0.2.0 kept no margin, polarisation, clutter or target with its plans: set them "
        "again"
    )
    OTHER_CHOICE = "{key} is {now}, where the earlier plan had {then}"
    EARLIER_K = "k is that of an earlier plan ({origin}): see its note"
    EARLIER_CAVEATS = "{label} is the earlier plan's, and had caveats: give its source to see them"

    # Sources of the climate
    IMPOSSIBLE = "your value of {label} is not from {low:g} to {high:g}"
    CLIMATOLOGY = "{label} is {caveat}"
    MAP_PARTIAL = "{label} from part of the path only"
    OWN_GROUND = "{label} is moved from the mean ground of the map's cells to the path's own"
    MAP_EMPTY = "the map of {label} has no usable value here"
    SITE_CAVEATS = "{label} from site {site}: {text}"
    SITE_FAR = "{label} from a site over {km:g} km away"
    SITE_UNUSED = "site {site} is not used for {label}: {why}"

    # Refraction
    K_LIKE_G = "K looks like G or ΔN: k is 157/(157 + G), about 1.33"
    K_GAP = "no {field} on this link: k is that of the usual air"
    K_E_HELD = "under {km:g} km: k_e is held at its value for {km:g} km"
    K_E_ANEW = "k_e is worked out anew for this hop's own length"

    # Terrain
    NO_DEM = "clearance is unchecked: give a DEM"
    VOID = "the DEM has a void on the path, or does not cover it"
    OVERSIZED = "the path crosses over {millions:g} million cells: use a coarser DEM"
    FLOODED = "depths below sea level are taken as water"
    LIKE_ALTITUDE = (
        "an antenna's height looks like one above sea level, but is taken above the ground"
    )
    BELOW_SEA = "an end lies below sea level, and is taken as dry land"
    NO_HORIZON = "k is infinite or negative: no radio horizon"
    NO_SIGHT = "no line of sight"
    SCATTER = "so deep in the shadow, scatter may carry more than diffraction"
    UNDER_CLUTTER = "an antenna is lower than the clutter, which begins {metres:g} m from it"
    ON_CANOPY = (
        "{end} is among trees or buildings, so on this surface model its mast stands on the canopy "
        "or roofs: set GROUND_{end}"
    )
    SURFACE_MODEL = (
        "the DEM is a surface model, where a mast among trees or buildings stands on their tops: "
        "GROUND_A and GROUND_B set the ground"
    )
    CLUTTER_IN_DEM = "CLUTTER is not added to a surface model, unless DEM_KIND is bare"
    CLUTTER_BY_COVER = "CLUTTER counts only where the land cover has gaps"
    COVER_GAP = "the land cover has gaps on the path, where {metres:g} m of clutter are taken"
    FOOT_DIFFERS = "the mast at {end} stands on GROUND_{end}, which is {metres:.0f} m off the DEM"
    FOOT_UNUSED = "GROUND_A and GROUND_B carry the masts only on a surface model: see DEM_KIND"
    OBSTACLE = "the critical point is the obstacle {name}"
    OBSTACLE_UNMEASURED = (
        "the obstacle {name} is in the Fresnel zone, and has no height or a top far under the DEM"
    )
    OBSTACLE_SUNKEN = (
        "an obstacle's top lies {metres:.0f} m under the DEM, and must count from the sea"
    )
    OBSTACLE_ON_SURFACE = (
        "an obstacle's height is added to a surface model, which may show it already: give its top"
    )
    OLD_REASON = "the fields reason, headline and rx_dbm are still those of the earlier plan"
    INPUT_GONE = "the earlier plan had {key}, and this one has none"
    NO_SUCH_MAST = "no mast at {end} alone clears the path"
    REFLECTS = "the ground or water may reflect strongly, which the outage does not count"

    # Multipath and diversity
    NO_DN1 = "no multipath: dN1 is missing, or is not negative"
    NO_LOG_K = "no multipath: P.530-19 needs log K and dN75"
    LIKE_A_MEAN = "a dN1 above {mildest:g} looks like G or ΔN, and would understate multipath"
    P0_HIGH = "p0 is above the method's {percent:g} %, so multipath is rough"
    NO_GROUND = "ground heights unknown: the path is taken as level, at sea level"
    GROUND_DIFFERS = "GROUND_A or GROUND_B is {metres:.0f} m off the DEM, and sets only multipath"
    NO_MEAN_GROUND = "the mean ground is taken as that of the ends"
    NOT_FITTED = "multipath is outside the range that P.530 was fitted to"
    TOO_LONG_TO_FADE = "no verdict on fading over {km:g} km, the longest path behind P.530"
    NEEDS_GROUND = "multipath would fail it at sea level, but may not at its real heights"
    EDITION_19 = "multipath by P.530-19 is second-hand, and includes sub-refraction"
    DIVERSITY = "diversity is by a second-hand method, for flat fades only"
    DIVERSITY_NOT_FITTED = "diversity is outside the range that its method was fitted to"
    DIVERSITY_BOTH = "of space and frequency diversity, only the better counts"
    SPACING_HELD = "of the spacing only {metres:g} m count, the most that the method was fitted to"
    LOWER_BURIED = "no space diversity: SPACING puts the lower antenna at or under the ground"
    LOWER_BLOCKED = "no space diversity: the lower antenna has no line of sight"
    LOWER_SHADED = "the lower antenna loses {db:.0f} dB more by diffraction, which is counted"
    LOWER_UNCHECKED = "the lower antenna's path is unchecked"

    # Rain and the outage
    NO_RAIN = "no rain: no rate from 0 to 500 mm/h"
    NO_COEFFICIENTS = "no rain: no coefficients for this frequency"
    RAIN_BEYOND = "rain is beyond P.530's 60 km or 100 GHz"
    RAIN_UNSURE = "over 60 km a pass must hold with the rain of 60 km scaled up, and this does not"
    HORIZONTAL = "horizontal polarisation is assumed, the worst in rain"
    DIFFRACTED = "diffraction is taken off the margin"
    DOWN = "the signal is under the threshold in usual air"
    NO_DIFFRACTION = "the diffraction is unknown, which allows no pass"
    NEEDS_SIGHT = "the fading methods are for paths with a line of sight"
    RAIN_EXTRAPOLATED = "rain outage is extrapolated below the method's range"
    RAIN_BOUND_ONLY = "rain outage is below the method's range: only its upper bound is given"
    RAIN_COMMON = "rain outage is above the method's range, and only rough"
    BETTER_THAN = "the availability is known only to be better than {percent:.6g} %"
    TARGET_OUTSIDE = "the target is outside the rain method's range"
    SUBREFRACTION = "the outage by sub-refraction is by an unconfirmed method"
    UNFIT = "an unfit input allows no pass"
    FAILS_BY_19 = "it would fail by P.530-19, the edition in force ({db:.0f} dB short)"

    # The field along a path: its ground and its antennas
    LEVEL_GROUND = "no DEM: the ground is taken as level, at 0 m"
    NEEDS_DEM = "land cover and obstacles are not used without a DEM"
    SEA_BY_HEIGHT = "the DEM at or under 0 m is taken as sea"
    SURFACE_ASSUMED = "vertical polarisation goes by the ground, which is taken as {surface}"
    SLANTED = "the polarisation is taken as {word}"
    NO_BEAM = "no beam is known at A, so it lights the ground fully: set BEAMWIDTH or DISH_A"
    OFF_BEAM = (
        "the signal {way} at {degrees:+.2f}°, where the beam at {end} is {db:.0f} dB down: that is "
        "in the loss, unless TILT aims it"
    )
    BEAM_TOO_NARROW = (
        "the beam at {end} is too narrow for its mast or its path: it takes an antenna "
        "{metres:.0f} m tall"
    )
    ON_THE_GROUND = "an antenna under {metres:g} m high has next to no field: set its height"

    # Its air
    EVEN_AIR = "the air has one gradient, that of k = {k:.3g} from {origin}, and so no layers"
    FAR_PROFILES = "the air is from up to {km:,.0f} km away"
    UNPLACED_PROFILES = "the profiles have no position, and are taken to be of this path"
    STATIONS_POOLED = "the ascents of {count} stations are pooled"
    OWN_DISTANCES = "the table's distances count from the start of this hop, and not of its line"
    UNPLACED_UNUSED = "{count} profiles without a position are not used"
    PLACES_MISSING = "at {count} of {total} times not every place has a profile"
    NOT_AT_ONCE = "profiles that are {hours:.0f} h apart are taken as one air"
    COARSE_PROFILES = "{which} too coarse to show a surface duct"
    SHORT_PROFILES = "{which} continued with standard air from under {metres:.0f} m"
    PROFILES_MOVED = "the profiles are moved by up to {metres:+.0f} m, to start on the low ground"
    PROFILES_ON_FLOOR = "the air's heights count from the path's low ground, at {metres:.0f} m"
    PROFILES_ALOFT = "standard air is assumed up to {metres:.0f} m above the low ground"
    PROFILES_BURIED = "the lowest {metres:.0f} m of the profiles lie under the path's ground"
    NO_EVAPORATION = "these profiles cannot show the sea's evaporation duct"
    EVAPORATION_ON_LAND = "an evaporation duct is laid over land or a lake too"
    SMOOTH_SEA = "the sea is taken as smooth, and waves add loss"
    STABLE_SEA_AIR = "air that is warmer than the sea makes the duct's height unreliable"
    NO_DUCT_HEIGHT = "no loss: M has no minimum under 100 m, and COARE does not hold in such air"

    # Its result
    BEYOND_SOLVER = "no loss: {text}"
    TOO_DEEP = "{which} over {db:g} dB under free space, where the solver gives no loss"
    ROUGH_SLOPES = "a slope is taken as too rough to mirror its ray of {degrees:.0f}°"
    FAINT_ECHOES = (
        "over {db:g} dB under free space the solver's loss rests on faint echoes, and is rough"
    )
    GRID_MATTERS = "another grid changes the solver's loss by {db:.1f} dB"
    GRID_RULES = "the solver gives no loss, as another grid changes it by {db:.0f} dB"
    SCATTER_RULES = "troposcatter carries the signal, at P.452's yearly median"
    SCATTER_CAPS = (
        "troposcatter carries the signal in {count} of {total} ascents, at P.452's yearly median: "
        "its own fades are left out, so the high percentiles are too low"
    )
    HIGHEST_TRIED = "the best height at B is the highest that was tried"
    NO_SCATTER = "P.452 gives no troposcatter here, so a loss in deep shadow is unknown"
    FEW_ASCENTS = "{count} ascents give no percentile beyond {percent:g} %"
    PART_OF_YEAR = "the ascents are of {count} of the 12 months, and stand for no year"
    LAUNCH_HOURS = "percentiles are of ascents at {hours} UTC, and not of all hours"
    OWN_DN1 = "P.530 takes its dN1 from these ascents: {value:.0f} N-units/km"
    NO_P530 = "P.530 needs dN1: set DN1, or install ITU's maps"


# Remarks on the methods, which hold alike for any hop. A report has them once, in its appendix.
PEDIGREE = (Code.CLIMATOLOGY, Code.EDITION_19, Code.DIVERSITY, Code.SUBREFRACTION)
