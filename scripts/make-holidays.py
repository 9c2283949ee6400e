# /// script
# dependencies = ["holidays==0.111"]
# ///
"""Rewrites pkg/holidays and the lists of its files in pkg/src/holidays from the `holidays` package.

Run it with `pipx run scripts/make-holidays.py`, or with any Python that has the version above.
pkg/src/holidays/files.ts describes what it writes.
"""

import json
import re
import shutil
import sys
import textwrap
import warnings
from collections import defaultdict
from datetime import date
from importlib import metadata
from pathlib import Path

import holidays
from holidays.registry import COUNTRIES

YEARS = range(1990, 2051)
EPOCH = date(1970, 1, 1)
NATION = ""
# A day in lieu lies at most this many days from its holiday.
REACH = 10
# A day that this share of the regions keep is offered to the whole country.
MOST_REGIONS = 2 / 3
# More optional days a year than this are a list that each worker picks a few from.
MOST_OPTIONAL = 16

ROOT = Path(__file__).resolve().parent.parent
FOLDER = ROOT / "pkg/holidays"
SOURCES = ROOT / "pkg/src/holidays"


def plain_name(calendar, name):
    """Without the marks that would give one holiday several names."""
    if name.startswith("Day off (substituted from"):
        return "Substituted day off"
    for kind in ("observed_estimated_label", "observed_label", "estimated_label"):
        before, _, after = calendar.tr(getattr(calendar, kind, "%s")).partition("%s")
        if name.startswith(before) and name.endswith(after):
            name = name.removeprefix(before).removesuffix(after)
    return re.sub(r" \((observed|estimated|observed, estimated)\)", "", name)


def named_days(country, region, observed, kinds=("public", "de_facto")):
    """A set of (date, name), and the years for which the source warns that it lacks some."""
    categories = [kind for kind in kinds if kind in country.supported_categories]
    if not categories:
        return set(), set()
    calendar = country(subdiv=region or None, observed=observed, language="en_US", categories=categories)
    incomplete = set()
    for year in YEARS:
        with warnings.catch_warnings(record=True) as raised:
            warnings.simplefilter("always")
            calendar.get(date(year, 1, 1))  # The first look at a year fills it in.
        if any(warning.category is UserWarning for warning in raised):
            incomplete.add(year)
    days = [day for day in calendar if day.year in YEARS]
    return {(day, plain_name(calendar, name)) for day in days for name in calendar.get_list(day)}, incomplete


def days_off(country, region, weekend):
    """A set of (date, name, whether it is in lieu). A holiday that is moved outright is not in lieu."""
    (observed, incomplete), (usual, _) = named_days(country, region, True), named_days(country, region, False)
    kept = observed & usual
    days = {(day, name, False) for day, name in kept}
    for day, name in observed - usual:
        near = sorted((abs((other - day).days), other, own) for other, own in kept if abs((other - day).days) <= REACH)
        originals = [own for _, _, own in near if own in name]
        if not originals and re.match(r"(substitute|alternative|replacement) (holiday|day)$", name, re.IGNORECASE):
            originals = [own for _, other, own in near if other < day and other.weekday() in weekend]
        # Of "Christmas Day" and "Second Christmas Day", the longer is meant. Otherwise the nearest is.
        original = max(originals, key=lambda own: own in name and len(own), default=None)
        days.add((day, original or name, original is not None))
    return days, incomplete


def day_number(day):
    return (day - EPOCH).days


def gaps_of(days):
    numbers = sorted(map(day_number, set(days)))
    return [day - before for before, day in zip([0, *numbers], numbers)]


def optional_days(country, regions, places):
    """Days that are no public holiday everywhere, but that most of the country keeps."""
    keepers, names = defaultdict(set), defaultdict(list)
    for (day, name, in_lieu), where in places.items():
        keepers[day].update(where)
        if not in_lieu:
            names[day] += [name] * len(where)
    # A day in lieu, or a weekend that two holidays happen to share, is no custom.
    usual = {day: max(sorted(given), key=given.count) for day, given in names.items()}
    enough = MOST_REGIONS * len(regions)
    regional = {
        (day, name) for day, name in usual.items() if len(keepers[day]) >= enough and 2 * names[day].count(name) >= enough
    }
    listed, _ = named_days(country, NATION, False, ["optional"])
    if sum(day.year == 2025 for day, _ in listed) > MOST_OPTIONAL:
        listed = set()

    groups = defaultdict(list)
    for day, name in listed | regional:
        if NATION not in keepers[day] and ((day, name) in listed or all(day != other for other, _ in listed)):
            groups[name, (day, name) not in listed].append(day)
    # A region's own list already says whether it keeps what most regions do.
    return [
        {"name": name, "optional": True, **({"only": [NATION]} if is_regional else {}), "gaps": gaps_of(days)}
        for (name, is_regional), days in sorted(groups.items())
    ]


def weekend_workdays(country):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return [day for day in country(years=YEARS).weekend_workdays if day.year in YEARS]


def country_file(country, regions):
    weekend = sorted(country(years=2025).weekend)
    places, incomplete = defaultdict(list), set()
    for region in [NATION, *regions]:
        days, lacking = days_off(country, region, weekend)
        incomplete |= lacking if region == NATION else set()
        for entry in days:
            places[entry].append(region)
    years = sorted({day.year for day, _, _ in places} - incomplete)
    if not years:
        return None

    groups = defaultdict(list)
    for (day, name, in_lieu), where in sorted(places.items()):
        groups[name, in_lieu, tuple(where)].append(day)
    entries = []
    for (name, in_lieu, where), days in sorted(groups.items()):
        others = [region for region in [NATION, *regions] if region not in where]
        scope = {} if not others else {"only": where} if len(where) <= len(others) else {"except": others}
        entries.append({"name": name, **({"inLieu": True} if in_lieu else {}), **scope, "gaps": gaps_of(days)})
    entries += optional_days(country, regions, places)
    workdays = weekend_workdays(country)
    worked = {"workdays": gaps_of(workdays)} if workdays else {}
    covered = [day_number(date(years[0], 1, 1)), day_number(date(years[-1], 12, 31))]
    return {"covered": covered, "weekend": weekend, **worked, "regions": regions, "holidays": entries}


def region_names(country):
    """The source also has cities and school zones, which have no ISO code."""
    codes = [code for code in country.subdivisions if re.fullmatch(r"[A-Z0-9]{1,3}", code)]
    names = {code: name for name, code in reversed(country.subdivisions_aliases.items()) if not name.isupper()}
    return {code: names.get(code, code) for code in codes}


def write_json(name, value):
    text = json.dumps(value, ensure_ascii=False, separators=(",", ":"))
    # A line for each holiday or country keeps the changes of a new version readable.
    text = re.sub(r'(\{"name"|"[A-Z]{2}":\{)', r"\n\1", text)
    (FOLDER / f"{name}.json").write_text(text + "\n", encoding="utf-8")


def write_licence():
    package = metadata.distribution("holidays")
    texts = [package.read_text(f"licenses/{name}") for name in ("LICENSE", "CONTRIBUTORS")]
    heading = f"Holiday dates, from holidays {package.version} (MIT), https://github.com/vacanza/holidays\n"
    (FOLDER / "LICENSE").write_text("\n".join([heading, texts[0], "CONTRIBUTORS\n", texts[1]]), encoding="utf-8")


def write_sources(countries):
    heading = "// Written by scripts/make-holidays.py."
    names = ["index", *countries]
    lines = [f"  {name}: () => new URL('./assets/holidays/{name}.json', import.meta.url),\n" for name in names]
    (SOURCES / "urls.ts").write_text(
        f"{heading} Bundlers copy a file only when its URL is spelt out like this.\n"
        f"export const HOLIDAY_URLS: Record<string, () => URL> = {{\n{''.join(lines)}}};\n",
        encoding="utf-8",
    )
    rows = "".join(f"  {row}\n" for row in textwrap.wrap(" ".join(countries), 116))
    (SOURCES / "countries.ts").write_text(
        f"{heading}\nexport const COUNTRIES = `\n{rows}`.match(/\\w+/g)!;\n", encoding="utf-8"
    )


def main():
    pinned = re.search(r"holidays==([\d.]+)", Path(__file__).read_text(encoding="utf-8"))[1]
    if holidays.__version__ != pinned:
        sys.exit(f"error: this needs holidays {pinned}, not {holidays.__version__}")
    shutil.rmtree(FOLDER, ignore_errors=True)
    FOLDER.mkdir()
    index = {}
    for _, code, *aliases in sorted(COUNTRIES.values(), key=lambda names: names[1]):
        country = type(holidays.country_holidays(code))
        regions = region_names(country)
        if contents := country_file(country, list(regions)):
            write_json(code, contents)
            index[code] = {"aliases": [alias for alias in aliases if alias.isupper()], "regions": regions}
    write_json("index", index)
    write_licence()
    write_sources(list(index))


if __name__ == "__main__":
    main()
