"""A monitor's record: exceedances by year, a calendar of days, the trend, and a town's need."""

import calendar
from collections.abc import Iterator

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import BoundaryNorm, ListedColormap
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from airshed.errors import listed
from airshed.glossary import POLLUTANTS
from airshed.measurements.compliance import complete_years, rounded
from airshed.measurements.need import BurnerEstimate, Need, monitored_towns, winter_pm25_ug_m3
from airshed.measurements.result import Measurements
from airshed.measurements.years import WHO_DAILY_UG_M3
from airshed.outputs.figures.drawing import Drawing, new_chart
from airshed.outputs.figures.style import ACCENT, INK, MUTED, NOTICE, RULE
from airshed.outputs.wording.need import most_alike, signed

MOST_PANELS, MOST_ROWS = 4, 70
_PERMITTED, _NO_DATA = "#f0a73a", "#eceeec"
_DAY_COLOURS = ("#fffbe0", "#feeaa8", "#fed070", "#fdab47", "#f4802e", "#b3261e", "#5c0a2e")


def drawings(record: Measurements | None, need: Need | None) -> Iterator[Drawing]:
    """For one airshed, panels. For many, a row for each."""
    if need and need.grounds == "burners" and need.burners:
        yield _burners(need.burners)
    if record is None:
        return
    label, many = POLLUTANTS[record.pollutant], len(record.airsheds) > 1
    if record.pollutant in record.rules:
        years = record.airshed_years.query("pollutant == @record.pollutant")
        # A year with a stray day or two would only add a column of nothing.
        shown = years.query("valid_days >= 7 or exceedances > 0")["year"]
        years = years[years["year"].between(shown.min(), shown.max()) | shown.empty]
        yield Drawing(
            "exceedances_by_year",
            f"days when {label} was over {record.rules[record.pollutant].limit_ug_m3:g} µg/m³",
            f"Exceedances of the daily {label} limit by year. A day counts once for an airshed. "
            "The 12 months roll across years, so a year's first exceedance can be a breach."
            + ("" if many else _monitors_opened(record)),
            _exceedance_grid(years) if many else _exceedance_bars(years),
            years.set_index(["airshed", "year"])[["complete", "exceedances", "breaches"]],
            ("* Too few days for a complete year, so there may have been more.",)
            * (not years["complete"].all()),
        )
    yield _days(record, many)
    trends = record.trends.dropna(subset="ug_m3_per_year")
    if len(trends) > MOST_PANELS:
        caption = "Each trend with its 95% interval. A filled dot is a significant trend."
        yield Drawing("trend", "trends", caption, _slopes(trends), trends.set_index("name"))
    elif len(trends):
        caption = "Monthly means with the seasons taken out, and the trend with its 95% interval."
        months = record.trend_months.astype({"month": str}).set_index("name")
        yield Drawing("trend", "trend", caption, _trends(record, trends), months)
    if len(winters := record.winters):
        caption = "Winter means as measured, and as they would have been in the usual weather."
        yield Drawing(
            "winters", "winter means", caption, _winters(record), winters.set_index("name")
        )


def _short(name: str) -> str:
    return name if len(name) <= 32 else f"{name[:14]}…{name[-17:]}"


def _exceedance_bars(years: pd.DataFrame) -> Figure:
    axes = (figure := new_chart(2.3)).subplots()
    total, breaches = years[["exceedances", "breaches"]].fillna(0).to_numpy(float).T
    axes.bar(years["year"], total - breaches, 0.7, color=_PERMITTED, label="Permitted")
    bars = axes.bar(years["year"], breaches, 0.7, total - breaches, color=NOTICE, label="Breach")
    axes.bar_label(bars, _counts(years), padding=2)
    axes.set_xticks(years["year"][:: len(years) // 13 + 1])
    spare = max(5 - len(years), 0) / 2 + 0.6
    axes.set_xlim(years["year"].min() - spare, years["year"].max() + spare)
    axes.set(ylabel="Days", ylim=(0, max(total.max(), 3) * 1.15))
    axes.yaxis.set_major_locator(MaxNLocator(5, integer=True))
    axes.yaxis.grid(True)
    figure.legend(loc="outside upper right", ncols=2)
    return figure


def _counts(years: pd.DataFrame) -> list[str]:
    return [
        "–" if pd.isna(year.exceedances) else f"{year.exceedances}{'*' * (not year.complete)}"
        for year in years.itertuples()
    ]


def _exceedance_grid(years: pd.DataFrame) -> Figure:
    years = years[years["year"] > years["year"].max() - 15].dropna(subset="exceedances")
    grid = years.assign(text=_counts(years)).pivot(index="airshed", columns="year")
    grid = grid.loc[grid["exceedances"].sum(axis=1).nlargest(MOST_ROWS).index]
    counts = grid["exceedances"].astype(float)
    axes = (figure := new_chart(0.5 + 0.135 * len(grid))).subplots()
    colours = ListedColormap(["white", *_DAY_COLOURS[1:]]).with_extremes(bad=_NO_DATA)
    norm = BoundaryNorm([0, 1, 2, 4, 7, 11, 21, 367], colours.N)
    axes.pcolormesh(counts, cmap=colours, norm=norm, edgecolor=RULE, linewidth=0.3)
    for (row, column), count in np.ndenumerate(counts):
        if count >= 0:
            colour = "white" if count > 10 else INK if count else MUTED
            text = grid["text"].iat[row, column]
            axes.text(column + 0.5, row + 0.55, text, c=colour, size=7, ha="center", va="center")
    axes.set_xticks(np.arange(counts.shape[1]) + 0.5, counts.columns)
    _name_rows(axes, grid.index, 0.5)
    return figure


def _name_rows(axes: Axes, names: pd.Index, offset: float) -> None:
    axes.set_yticks(np.arange(len(names)) + offset, map(_short, names), size=7, color=INK)
    axes.set_ylim(len(names) + offset - 0.5, offset - 0.5)
    axes.tick_params(length=0, labeltop=len(names) > 20)
    axes.spines[:].set_visible(False)


def _days(record: Measurements, many: bool) -> Drawing:
    """The latest complete year or, failing one, the fullest."""
    pollutant, rule = record.pollutant, record.rules.get(record.pollutant)
    days = record.days[record.days["pollutant"] == pollutant]
    daily = days.groupby("date")["ug_m3"].max()
    year = max(complete_years(daily), default=daily.index.year.value_counts().idxmax())
    table = days.pivot_table("ug_m3", "date", "airshed", "max")
    table = table.reindex(pd.date_range(f"{year}", f"{year}-12-31", name="date"))
    table = table.dropna(axis="columns", how="all")
    limit = rule.limit_ug_m3 if rule else WHO_DAILY_UG_M3[pollutant]
    edges = limit * np.array([0.2, 0.4, 0.6, 0.8, 1, 1.5])
    colours = ListedColormap(_DAY_COLOURS).with_extremes(bad=_NO_DATA)
    scale = ScalarMappable(BoundaryNorm(edges + 1e-6, colours.N, extend="both"), colours)
    shown = table.apply(rounded) if rule and float(limit).is_integer() else table
    figure = _strips(shown, scale) if many else _calendar(shown.iloc[:, 0], scale, limit)
    over = "the limit" if rule else "the WHO guideline"
    bar = figure.colorbar(scale, ax=figure.axes, location="bottom", shrink=0.6, aspect=35, pad=0.02)
    bar.set_ticks(edges + 1e-6, labels=[f"{edge:g}" for edge in edges])
    bar.set_label(f"24-hour mean (µg/m³). Red is over {over}; grey has no data.")
    label, several = POLLUTANTS[pollutant], days["name"].nunique() > table.shape[1]
    caption = f"{label} on each day of {year}{', at an airshed’s highest monitor' * several}."
    caption += f" A day over {over} shows its level in place of its date." * (not many)
    return Drawing("calendar", f"daily {label} in {year}", caption, figure, table)


def _calendar(daily: pd.Series, scale: ScalarMappable, limit: float) -> Figure:
    figure = new_chart(5.4)
    for (month, days), axes in zip(
        daily.groupby(daily.index.month), figure.subplots(3, 4).flat, strict=True
    ):
        weeks, weekdays = divmod(np.arange(len(days)) + days.index[0].weekday(), 7)
        cells = np.zeros((6, 7, 4))
        cells[weeks, weekdays] = scale.to_rgba(np.ma.masked_invalid(days.to_numpy()))
        axes.pcolormesh(cells, edgecolor="white", linewidth=0.6)
        for day, ug_m3, x, y in zip(
            days.index.day, days, weekdays + 0.5, weeks + 0.55, strict=True
        ):
            over = ug_m3 > limit
            style = {"c": "white", "weight": "bold"} if over else {"c": INK, "alpha": 0.65}
            axes.text(
                x, y, f"{ug_m3 if over else day:.0f}", size=5.5, ha="center", va="center", **style
            )
        for weekday, letter in enumerate("MTWTFSS"):
            axes.text(weekday + 0.5, -0.2, letter, size=6, ha="center", c=MUTED)
        axes.set(title=calendar.month_name[month], ylim=(6, -0.6), aspect=1)
        axes.set_axis_off()
    return figure


def _strips(table: pd.DataFrame, scale: ScalarMappable) -> Figure:
    table = table[table.quantile(0.98).nlargest(MOST_ROWS).index]
    axes = (figure := new_chart(1.2 + 0.125 * table.shape[1])).subplots()
    axes.pcolormesh(scale.to_rgba(np.ma.masked_invalid(table.T.to_numpy())))
    axes.hlines(range(table.shape[1]), 0, len(table), "white", linewidth=0.8)
    axes.set_xticks(np.flatnonzero(table.index.day == 15), calendar.month_abbr[1:])
    _name_rows(axes, table.columns, 0.5)
    return figure


def _panels(
    figure: Figure, record: Measurements, keys: pd.DataFrame
) -> Iterator[tuple[Axes, pd.Series]]:
    """A panel for each monitor and pollutant, on an axis of years, with its steps marked."""
    panels = figure.subplots(len(keys), sharex=True, squeeze=False).flat
    for axes, (_, row) in zip(panels, keys.iterrows(), strict=True):
        axes.set_title(f"{POLLUTANTS[row['pollutant']]} at {_short(row['name'])}", loc="left")
        yield axes, row
        first, last = axes.get_xlim()
        for step in _of(record.steps, row).itertuples():
            if first < (year := step.date.year + step.date.day_of_year / 366) < last:
                axes.axvline(year, color=MUTED, linestyle=":")
                text = "New instrument " if step.marked else "Possible step "
                axes.text(
                    year,
                    0.04,
                    text,
                    c=MUTED,
                    size=7,
                    ha="right",
                    transform=axes.get_xaxis_transform(),
                )
        axes.set(ylabel="µg/m³", ylim=(0, axes.get_ylim()[1] * 1.05))
        axes.xaxis.set_major_locator(MaxNLocator(integer=True, steps=[1, 2, 5, 10]))
        axes.ticklabel_format(useOffset=False)
        axes.yaxis.grid(True)


def _of(table: pd.DataFrame, row: pd.Series) -> pd.DataFrame:
    return table[(table["name"] == row["name"]) & (table["pollutant"] == row["pollutant"])]


def _trends(record: Measurements, trends: pd.DataFrame) -> Figure:
    figure = new_chart(0.5 + 1.6 * len(trends))
    for axes, row in _panels(figure, record, trends):
        months = _of(record.trend_months, row).set_index("month").asfreq("MS")
        years = (months.index.year + (months.index.month - 0.5) / 12).to_numpy()
        axes.plot(years, months["ug_m3"], "o-", color=ACCENT, markersize=2.2, linewidth=0.6)
        line = months["line_ug_m3"].interpolate()
        slope, low, high = row[["ug_m3_per_year", "low_ug_m3_per_year", "high_ug_m3_per_year"]]
        ends = (line + (end - slope) * (years - years.mean()) for end in (low, high))
        axes.fill_between(years, *ends, color=NOTICE, alpha=0.15, linewidth=0)
        axes.plot(years, line, color=NOTICE, linewidth=1.6)
        title = f"{signed(slope)} ({signed(low)} to {signed(high)}) µg/m³ a year"
        axes.set_title(title, loc="right", color=NOTICE, size=8)
    return figure


def _winters(record: Measurements) -> Figure:
    keys = record.winters[["name", "pollutant"]].drop_duplicates().head(MOST_PANELS)
    figure = new_chart(0.7 + 1.5 * len(keys))
    for axes, row in _panels(figure, record, keys):
        winters = _of(record.winters, row).set_index("year")
        winters = winters.reindex(range(winters.index[0], winters.index[-1] + 1))
        lines = axes.plot(winters["measured_ug_m3"], "o--", ms=4, c=MUTED, mfc="white", lw=0.7)
        lines += axes.plot(winters["adjusted_ug_m3"], "o-", markersize=4, color=ACCENT)
    names = ["Measured", "Adjusted for wind and temperature"]
    figure.legend(lines, names, loc="outside lower center", ncols=2)
    return figure


def _slopes(trends: pd.DataFrame) -> Figure:
    """PM10 and PM2.5 side by side, with the monitors in the order of the first."""
    trends = trends.sort_values(["pollutant", "ug_m3_per_year"])
    names = pd.Index(trends["name"].unique()[:MOST_ROWS])
    groups = trends[trends["name"].isin(names)].groupby("pollutant")
    figure = new_chart(1.1 + 0.135 * len(names))
    panels = figure.subplots(1, len(groups), sharex=True, sharey=True, squeeze=False).flat
    for axes, (pollutant, own) in zip(panels, groups, strict=True):
        rows = names.get_indexer(own["name"])
        colours = np.where(own["suspected_step"].astype(bool), _PERMITTED, ACCENT)
        fills = np.where(own["significant"].astype(bool), colours, "white")
        axes.axvline(0, color=INK, linewidth=0.7)
        axes.hlines(rows, own["low_ug_m3_per_year"], own["high_ug_m3_per_year"], colours)
        axes.scatter(own["ug_m3_per_year"], rows, 16, fills, edgecolors=colours, zorder=3)
        axes.set(title=POLLUTANTS[pollutant], xlabel="µg/m³ a year")
        axes.grid(True, color=_NO_DATA)
        _name_rows(axes, names, 0)
    if trends["suspected_step"].any():
        key = Line2D([], [], color=_PERMITTED, marker="o", markersize=4)
        figure.legend([key], ["Doubtful: the readings have a step"], loc="outside lower right")
    return figure


def _burners(burners: BurnerEstimate) -> Drawing:
    columns = ["town", "wood_homes_within_1_km", "winter_pm25_ug_m3"]
    table = pd.DataFrame(monitored_towns()["monitors"], columns=columns).set_index("town")
    homes, ug_m3 = burners.wood_homes_within_1_km, burners.winter_pm25_ug_m3
    axes = (figure := new_chart(2.7)).subplots()
    span = np.array([0, 1.12 * max(homes, table.iloc[:, 0].max())])
    middle, low, high = winter_pm25_ug_m3(span)
    axes.fill_between(span, low, high, color=ACCENT, alpha=0.1, linewidth=0, label="90% range")
    axes.plot(span, middle, color=ACCENT, linewidth=1, alpha=0.35)
    axes.scatter(table.iloc[:, 0], table.iloc[:, 1], 14, MUTED, label="Monitored towns")
    towns, *alike = zip(*most_alike(homes), strict=True)
    axes.scatter(alike[0], alike[1], 22, ACCENT, label=listed(dict.fromkeys(towns)))
    places, room = table.to_numpy(), np.array([0.07 * span[1], 0.035 * high[1]])
    for town, place in zip(table.index, places, strict=True):
        neighbours = (abs(places - place - [0.95 * room[0], 0]) < room).all(axis=1).sum() - 1
        if not neighbours and len(town) < 12 and not 0 < homes - place[0] < 2 * room[0]:
            axes.text(place[0], place[1], f"  {town}", size=6.5, c=INK, va="center")
    reach = [[ug_m3 - burners.low_ug_m3], [burners.high_ug_m3 - ug_m3]]
    axes.errorbar(
        homes, ug_m3, reach, fmt="D", color=NOTICE, capsize=3, label="This town, estimated"
    )
    axes.set(xlabel="Homes with a wood burner within 1 km", ylabel="Winter PM2.5 (µg/m³)")
    axes.set(xlim=(-0.01 * span[1], span[1]), ylim=(0, None))
    axes.legend(loc="upper left")
    caption = "The town's wood burners beside those of monitored towns, and their winter PM2.5."
    credit = "Monitors: LAWA, May to August of 2016 to 2022. Their burners: Stats NZ, 2018 census."
    return Drawing("need", "wood burners and winter smoke", caption, figure, table, (credit,))


def _monitors_opened(record: Measurements) -> str:
    """A new monitor adds exceedances without the air having changed."""
    years = record.compliance[record.compliance["pollutant"] == record.pollutant]
    opened = years.groupby("name")["year"].min()
    later = [f"{name} in {year}" for name, year in opened.items() if year > opened.min()]
    return f" Part of any rise is from adding {listed(later, 3)}." * bool(later)
