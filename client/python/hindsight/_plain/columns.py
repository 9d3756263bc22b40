"""Finds the column of a DataFrame that plays each role, and reads its numbers."""

from collections.abc import Hashable, Iterator, Mapping
from itertools import count, takewhile
from typing import Any, NoReturn

import numpy as np
import pandas as pd

from hindsight._errors import InvalidArgumentError
from hindsight._tables import Numbers

_OTHER_NAMES = {
    "time": ("timestamp", "t", "datetime", "frame"),
    "lat": ("latitude",),
    "lon": ("longitude", "lng"),
    "alt": ("altitude",),
    "left": ("bb_left",),
    "top": ("bb_top",),
    "width": ("bb_width", "w"),
    "height": ("bb_height", "h"),
    "score": ("confidence", "conf"),
    "range_rate": ("doppler",),
}
_ROLES = """
    time sensor x y z lat lon alt range azimuth_deg elevation_deg range_rate left top width height
    score sensor_x sensor_y sensor_z sensor_lat sensor_lon sensor_alt sensor_vx sensor_vy sensor_vz
    sigma sigma_x sigma_y sigma_z sigma_range sigma_azimuth_deg sigma_elevation_deg
    cov_xx cov_xy cov_xz cov_yy cov_yz cov_zz vx vy vz class identity
""".split()


class Columns:
    def __init__(self, table: pd.DataFrame, chosen: Mapping[str, Hashable | None]) -> None:
        self.index = table.index
        self._by_role: dict[str, pd.Series] = {}
        self._used: set[Hashable] = set()
        # Named levels of the index count as columns, after the real ones.
        levels = [level for level, name in enumerate(table.index.names) if name is not None]
        self._columns = [table.iloc[:, i] for i in range(table.shape[1])]
        self._levels = [pd.Series(table.index.get_level_values(level)) for level in levels]
        for role in chosen.keys() - _ROLES:
            raise InvalidArgumentError(f"columns: {role!r} is not one of {', '.join(_ROLES)}")
        for role in _ROLES:
            if role in chosen:
                self._choose(role, chosen[role])
            else:
                self._recognise(role, set(chosen.values()))
        if "time" not in self and isinstance(table.index, (pd.DatetimeIndex, pd.TimedeltaIndex)):
            self._by_role["time"] = pd.Series(table.index)

    def _choose(self, role: str, name: Hashable | None) -> None:
        if name is None:
            return
        found = [column for column in self._columns + self._levels if column.name == name]
        if not found:
            raise InvalidArgumentError(f"columns: there is no column {name!r} among {self._names}")
        self._by_role[role] = found[0]

    def _recognise(self, role: str, taken: set[Hashable]) -> None:
        for name in (role, *_OTHER_NAMES.get(role, ())):
            for columns in (self._columns, self._levels):
                free = (column for column in columns if column.name not in taken)
                found = [column for column in free if str(column.name).strip().lower() == name]
                if len(found) > 1:
                    raise InvalidArgumentError(f"{len(found)} columns could be {role}; rename one")
                if found:
                    self._by_role[role] = found[0]
                    return

    @property
    def _names(self) -> list[Hashable]:
        return [column.name for column in self._columns]

    def __contains__(self, role: str) -> bool:
        return role in self._by_role

    def __iter__(self) -> Iterator[str]:
        return iter(self._by_role)

    def __getitem__(self, role: str) -> pd.Series:
        self.require(role)
        self._used.add(self._by_role[role].name)
        return self._by_role[role]

    def unused(self) -> list[Hashable]:
        """The names of the columns that have not been read."""
        return [name for name in self._names if name not in self._used]

    def numbered(self, stem: str) -> list[str]:
        """Makes roles of the columns stem_0, stem_1 and so on."""
        names = set(self._names)
        roles = list(takewhile(names.__contains__, (f"{stem}_{i}" for i in count())))
        for role in roles:
            self._choose(role, role)
        return roles

    def texts(self, role: str) -> Any:
        """Empty for a missing value or a missing column."""
        texts = np.full(len(self.index), "", dtype=object)
        if role in self:
            given = self[role].notna().to_numpy()
            texts[given] = self[role][given].astype(str).to_numpy()
        return texts

    def require(self, *roles: str) -> None:
        for role in roles:
            if role not in self:
                remedy = f"name it with columns={{{role!r}: NAME}}"
                raise InvalidArgumentError(f"no column for {role} among {self._names}; {remedy}")

    def refuse(self, rows: Any, cause: str) -> NoReturn:
        """Raises an error that names the first row for which `rows` is true."""
        raise InvalidArgumentError(f"row {self.index[np.argmax(rows)]}: {cause}")

    def numbers(self, *roles: str) -> Numbers:
        """One column for each role, with NaN for a missing value or a missing column."""
        values = np.full((len(self.index), len(roles)), np.nan)
        for place, role in enumerate(roles):
            if role not in self:
                continue
            parsed = pd.to_numeric(self[role], errors="coerce")
            values[:, place] = parsed.to_numpy(dtype=float, na_value=np.nan)
            wrong = ~np.isfinite(values[:, place]) & self[role].notna().to_numpy()
            if wrong.any():
                self.refuse(wrong, f"{role} is {self[role][wrong].iloc[0]!r}, not a finite number")
        return values

    def vectors(self, roles: list[str], least: int = 2) -> Numbers:
        """The same, where each row has either none of the values or at least the first `least`."""
        if not any(role in self for role in roles[:least]):
            return np.full((len(self.index), len(roles)), np.nan)
        self.require(*roles[:least])
        values = self.numbers(*roles)
        missing = np.isnan(values)
        partial = missing[:, :least].any(axis=1) & ~missing.all(axis=1)
        if partial.any():
            self.refuse(partial, f"give all of {', '.join(roles[:least])}, or none of them")
        return values
