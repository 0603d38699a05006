"""The columns of Projects. Each is declared here once, with its header in words/*/columns.toml."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from math import inf
from typing import Literal

from pavexl.words import Language, say

# The column "price:overlay" holds a section's own price of that treatment, in yen per m².
PRICE_PREFIX = "price:"

# A label ties sections together, so a dash or なし is none. A post is a distance along the route.
ColumnKind = Literal["id", "text", "label", "choice", "measure", "count", "year", "post"]


@dataclass(frozen=True, eq=False)
class SectionColumn:
    key: str
    kind: ColumnKind
    unit: str = ""
    # A value outside ``valid`` is refused, and one outside ``likely`` is warned of.
    valid: tuple[float, float] = (-inf, inf)
    likely: tuple[float, float] = (-inf, inf)
    # Under a header with no unit, the median must also reach this, or the unit is in doubt.
    least_median: float = -inf
    is_condition: bool = False
    # Each choice, with its other spellings.
    choices: Mapping[str, str] = field(default_factory=dict)
    # Where it stands on the sheet. With none it comes after the others, folded away while empty.
    position: int | None = None
    # What ledgers call it, folded as ``spelling.fold`` folds them. Each string is a rank: where a
    # table has names of two ranks, the earlier is read.
    names: tuple[str, ...] = ()
    # Names that often mean something else. They count only if the cells below bear them out.
    vague_names: str = ""

    @property
    def holds_text(self) -> bool:
        return self.kind in ("id", "text", "label", "choice")


_YEARS_OF_WORK = " ".join(
    f"{latest}{work}{when}"
    for latest in ("", "最終", "最新", "前回", "直近")
    for work in ("修繕", "補修", "舗装", "施工", "舗設", "修繕履歴", "補修履歴")
    for when in ("年", "年度", "年月", "年月日", "日")
)
# Ages are at the start of the plan's first year. Traffic is a day's: the total over all lanes, and
# heavy vehicles in one direction. MCI's formula falls below 0 on the worst roads.
_DECLARED = (
    SectionColumn(
        "id",
        "id",
        position=10,
        names=(
            "id 区間id 区間番号 区間no 区間コード 交通調査基本区間番号 プロジェクト "
            "プロジェクトid プロジェクト番号 sectionid sectionno sectionnumber segmentid "
            "projectid projectno",
            "管理番号 管理no 管理id 箇所番号 施設番号 施設id 台帳番号 識別番号 assetid linkid",
        ),
        vague_names="区間 section segment project 整理番号 番号 no 連番 通し番号 コード code "
        "路線番号",
    ),
    SectionColumn(
        "name",
        "text",
        position=20,
        names=(
            "路線名 路線名称 name routename roadname streetname",
            "道路名 区間名 名称 箇所名 プロジェクト名 sectionname projectname",
            "路線 route road street",
        ),
    ),
    SectionColumn("job", "label", position=40, names=("工区 工区名 工区番号 job jobname jobid",)),
    SectionColumn(
        "road_class",
        "label",
        position=30,
        names=(
            "道路分類 道路の分類 roadclass",
            "道路種別 道路区分 functionalclass",
        ),
        vague_names="分類 class",
    ),
    SectionColumn(
        "traffic_class",
        "choice",
        choices={"N1": "", "N2": "", "N3": "l", "N4": "a", "N5": "b", "N6": "c", "N7": "d"},
        position=140,
        names=("交通量区分 交通区分 設計交通量区分 舗装計画交通量区分 交通量の区分 trafficclass",),
    ),
    SectionColumn(
        "soundness",
        "choice",
        is_condition=True,
        choices={
            "I": "1 健全",
            "II": "2 表層機能保持段階",
            "III": "3 修繕段階",
            "III-1": "3-1 表層等修繕",
            "III-2": "3-2 路盤打換等",
        },
        position=120,
        names=("健全性 健全性区分 健全性の区分 健全性の診断 健全性の診断区分 診断区分 soundness",),
        vague_names="健全度 判定区分",
    ),
    SectionColumn(
        "length_m",
        "measure",
        "m",
        valid=(0.01, 1e6),
        likely=(3, 50_000),
        least_median=15,
        position=50,
        names=(
            "舗装延長 区間延長 区間長 sectionlength segmentlength pavedlength",
            "延長 長さ length len",
            "実延長 道路延長 路線延長 管理延長 roadlength",
        ),
    ),
    SectionColumn(
        "width_m",
        "measure",
        "m",
        valid=(0.1, 200),
        likely=(1.5, 40),
        position=60,
        names=(
            "舗装幅員 舗装幅 pavedwidth pavementwidth",
            "幅員 幅 巾 巾員 平均幅員 width",
            "車道部幅員",
            "車道幅員 車道幅 carriagewaywidth roadwaywidth",
            "道路幅員 roadwidth",
        ),
    ),
    SectionColumn(
        "area_m2",
        "measure",
        "m2",
        valid=(0.01, 1e8),
        likely=(10, 1e6),
        least_median=40,
        names=(
            "舗装面積 pavedarea pavementarea",
            "面積 車道面積 surfacearea",
        ),
        vague_names="area",
    ),
    SectionColumn(
        "lanes",
        "measure",
        "lanes",
        valid=(1, 20),
        likely=(1, 10),
        position=70,
        names=("車線数 lanes numberoflanes nooflanes numlanes lanecount numberoftravellanes",),
        vague_names="車線",
    ),
    SectionColumn(
        "ta_cm",
        "measure",
        "cm",
        valid=(1, 200),
        likely=(5, 80),
        position=160,
        names=(
            "ta 等値換算厚 等値換算厚ta ta等値換算厚 等値換算厚さ 等値換算舗装厚 換算厚 ta値 "
            "equivalentthickness equivalentthicknessta",
        ),
    ),
    SectionColumn(
        "age_years",
        "measure",
        "years",
        valid=(0, 200),
        likely=(0, 80),
        position=90,
        names=("供用年数 経過年数 供用後年数 経年 舗装年齢 材齢 age pavementage",),
    ),
    SectionColumn(
        "last_repair_year",
        "year",
        valid=(1, 2200),
        position=80,
        names=(
            _YEARS_OF_WORK
            + " 建設年 建設年度 竣工年 竣工年度 供用開始年 供用開始年度 供用年度 lastrepair "
            "lastrepaired yearlastrepaired lastrepairdate lastoverlay datelastoverlay "
            "lastresurfaced lastpaved yearpaved yearbuilt yearconstructed constructionyear",
        ),
    ),
    SectionColumn(
        "traffic_per_lane", "count", "/day", valid=(0, 2e5), likely=(0, 35_000), position=130
    ),
    SectionColumn("traffic_total", "count", "/day", valid=(0, 1e6), likely=(0, 300_000)),
    SectionColumn(
        "wheel_loads",
        "measure",
        "/day",
        valid=(0, 1e6),
        likely=(0, 40_000),
        position=150,
        names=(
            "49kn換算輪数 5t換算輪数 5トン換算輪数 換算輪数 輪数 49kn輪数 5t輪数 "
            "49kn輪荷重換算輪数 輪荷重 輪荷重数 wheelloads wheelload dailywheelloads "
            "49knwheelloads wheelloads49kn",
        ),
    ),
    SectionColumn("heavy_vehicles", "count", "/day", valid=(0, 5e5), likely=(0, 40_000)),
    SectionColumn(
        "cbr",
        "measure",
        "%",
        valid=(0.1, 100),
        likely=(1, 50),
        position=170,
        names=(
            "設計cbr designcbr",
            "cbr cbr値 路床cbr 区間cbr subgradecbr",
        ),
    ),
    SectionColumn(
        "inspection_year",
        "year",
        valid=(1, 2200),
        position=100,
        names=(
            "点検年度 点検年 点検日 点検年月 点検年月日 点検実施年度 最終点検年度 "
            "inspectionyear inspectiondate inspected yearinspected dateinspected daterated "
            "lastinspectiondate",
            "調査年度 調査年 調査日 調査年月 調査年月日 測定年度 測定年 測定日 測定年月日 "
            "surveyyear surveydate psiyear mciyear",
            "iriyear",
        ),
    ),
    SectionColumn(
        "psi",
        "measure",
        "points",
        valid=(0, 5),
        is_condition=True,
        names=("psi psi値 供用性指数 供用性指数psi presentserviceabilityindex",),
    ),
    SectionColumn(
        "mci",
        "measure",
        "points",
        valid=(-5, 10),
        is_condition=True,
        position=110,
        names=("mci mci値 維持管理指数 維持管理指数mci",),
    ),
    SectionColumn(
        "iri",
        "measure",
        "mm/m",
        valid=(0, 50),
        likely=(0.2, 20),
        is_condition=True,
        names=("iri iri値 国際ラフネス指数 縦断凹凸iri iri縦断凹凸 平たん性iri 平坦性iri",),
    ),
    SectionColumn(
        "cracking_pct",
        "measure",
        "%",
        valid=(0, 100),
        is_condition=True,
        names=(
            "ひび割れ率 ひびわれ率 ひび割率 ヒビ割れ率 クラック率 crackingratio crackingrate "
            "cracking",
        ),
        vague_names="ひび割れ ひびわれ",
    ),
    SectionColumn(
        "rutting_mm",
        "measure",
        "mm",
        valid=(0, 300),
        likely=(0, 100),
        least_median=2,
        is_condition=True,
        names=(
            "わだち掘れ量 わだち掘れ深さ わだち掘れ量平均 平均わだち掘れ量 わだち量 "
            "わだちぼれ量 轍掘れ量 わだち掘れ平均 rutting rutdepth",
        ),
        vague_names="わだち掘れ わだち",
    ),
    SectionColumn(
        "roughness_mm",
        "measure",
        "mm",
        valid=(0, 50),
        likely=(0.2, 20),
        is_condition=True,
        names=("平たん性 平坦性 平たん性σ 平坦性σ σ roughnessσ",),
    ),
    SectionColumn(
        "rating",
        "measure",
        "points",
        valid=(-1000, 1000),
        is_condition=True,
        names=("評点 評価点 conditionrating pci paser",),
        vague_names="rating",
    ),
    SectionColumn(
        "surface_cm",
        "measure",
        "cm",
        valid=(0, 100),
        likely=(0, 20),
        least_median=1,
        names=("表層厚 表層厚さ surfacecourse surfacethickness",),
        vague_names="表層 surface",
    ),
    SectionColumn(
        "binder_cm",
        "measure",
        "cm",
        valid=(0, 100),
        likely=(0, 30),
        least_median=1,
        names=("基層厚 基層厚さ bindercourse binderthickness",),
        vague_names="基層 binder",
    ),
    SectionColumn(
        "stabilised_cm",
        "measure",
        "cm",
        valid=(0, 100),
        likely=(0, 40),
        least_median=1,
        names=("瀝青安定処理厚 as安定処理厚 stabilisedbase stabilizedbase",),
        vague_names="瀝青安定処理",
    ),
    SectionColumn(
        "base_cm",
        "measure",
        "cm",
        valid=(0, 200),
        likely=(0, 60),
        least_median=1,
        names=("上層路盤厚 上層路盤厚さ basecourse basethickness",),
        vague_names="上層路盤 base",
    ),
    SectionColumn(
        "subbase_cm",
        "measure",
        "cm",
        valid=(0, 200),
        likely=(0, 90),
        least_median=1,
        names=("下層路盤厚 下層路盤厚さ subbasecourse subbasethickness",),
        vague_names="下層路盤 subbase",
    ),
    SectionColumn(
        "start_m",
        "post",
        "m",
        names=(
            "起点距離標 距離標起点 距離標自 起点キロポスト キロポスト起点 起点測点 startpost "
            "frompost startchainage",
        ),
        vague_names="起点 始点 自 start from",
    ),
    SectionColumn(
        "end_m",
        "post",
        "m",
        names=(
            "終点距離標 距離標終点 距離標至 終点キロポスト キロポスト終点 終点測点 endpost "
            "topost endchainage",
        ),
        vague_names="終点 至 end to",
    ),
)
COLUMNS = {column.key: column for column in _DECLARED}
PRICE_COLUMN = SectionColumn(PRICE_PREFIX, "measure", "yen", (1.0, 1e6), likely=(300, 100_000))

CONDITION_COLUMNS = tuple(each.key for each in _DECLARED if each.is_condition)
POST_COLUMNS = tuple(each.key for each in _DECLARED if each.kind == "post")
YEAR_COLUMNS = tuple(each.key for each in _DECLARED if each.kind == "year")


def column_of(key: str) -> SectionColumn:
    return PRICE_COLUMN if key.startswith(PRICE_PREFIX) else COLUMNS[key]


def is_column_key(key: str) -> bool:
    return key in COLUMNS or (key.startswith(PRICE_PREFIX) and key != PRICE_PREFIX)


def holds_text(key: str) -> bool:
    return key in COLUMNS and COLUMNS[key].holds_text


def is_measured(key: str) -> bool:
    return bool(column_of(key).unit)


def column_header(key: str, language: Language) -> str:
    """The header of a column such as ``length_m`` or ``price:overlay``."""
    if key.startswith(PRICE_PREFIX):
        return say(language, "columns.price", treatment=key.removeprefix(PRICE_PREFIX))
    return say(language, f"columns.{key}")
