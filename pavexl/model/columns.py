"""The columns of Projects. Each is declared here once, with its header in words/*/columns.toml."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from math import inf
from typing import Literal

from pavexl.words import Language, say

# The column "price:overlay" holds a section's own price of that treatment, in yen per m².
PRICE_PREFIX = "price:"

# A label ties sections together, so a dash or なし is none. A post is a distance along the route.
# A mark is 1 where it is set and 0 where it is denied.
ColumnKind = Literal["id", "text", "label", "choice", "measure", "count", "year", "post", "mark"]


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
    # A plan can do without it, and offices keep anything under such a header. So it is read only
    # if most of its cells can be, and the others are warned of and taken as blank.
    is_tolerant: bool = False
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
        vague_names="区間 section segment project 整理番号 番号 no 連番 通し番号 コード code",
    ),
    SectionColumn(
        "name",
        "text",
        position=20,
        names=(
            "路線名 路線名称 name routename roadname streetname",
            "道路名 区間名 名称 箇所名 プロジェクト名 sectionname projectname",
            "路線 road street",
        ),
    ),
    SectionColumn(
        "route",
        "label",
        is_tolerant=True,
        position=22,
        names=(
            "路線番号 路線no 路線コード 路線id routeno routenumber routeid routecode roadnumber",
            "routekey",
        ),
    ),
    SectionColumn(
        "branch",
        "label",
        is_tolerant=True,
        names=("路線枝番 路線枝番号",),
        vague_names="枝番 枝番号",
    ),
    SectionColumn(
        "direction",
        "label",
        is_tolerant=True,
        names=(
            "上下 上下区分 上下線 上下別 上下の別 上下線区分 上り下り 方向 routedirection "
            "carriageway "
            "車線区分 車線番号 車線名 車線コード laneid lanenumber lanecode",
        ),
    ),
    SectionColumn(
        "divided",
        "choice",
        choices={
            "yes": "1 y true 有 あり 有り ○ 〇 はい 分離 上下分離 divided",
            "no": "0 n false 無 なし 無し × いいえ 非分離 undivided",
        },
        is_tolerant=True,
        names=("中央分離帯 中央分離帯の有無 中央分離帯有無 上下線分離 分離区分 dividedroad",),
        vague_names="中央帯 median",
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
        "surface",
        "choice",
        # A longer name is taken for the first of these whose word it holds.
        choices={
            "other": "その他 ブロック インターロッキング 石畳 平板 レンガ ilb block blocks brick "
            "pavers cobble cobblestone setts",
            "asphalt": "アスファルト アスコン 瀝青 歴青 密粒 細粒 開粒 排水性 低騒音 簡易 高級 "
            "マスチック "
            "半たわみ コンポジット as ascon ac acp hma sma asph bit bituminous flexible "
            "composite chipseal bab bfd bob boc",
            "concrete": "コンクリート コンクリ セメント co con conc pcc pccp jpcp jrcp crcp rccp "
            "cement rigid",
            "gravel": "砂利 未舗装 非舗装 砕石 土道 防塵 unpaved unsealed unsurfaced dirt earth",
        },
        is_tolerant=True,
        position=75,
        names=(
            "舗装種別 舗装種類 舗装の種類 舗装の種別 路面種別 路面種類 路面の種類 路面区分 "
            "舗装区分 "
            "surfacetype pavementtype pavetype surftype",
        ),
        vague_names="路面 舗装 pavement",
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
            "舗装延長 区間延長 区間長 sectionlength segmentlength seglength pavedlength",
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
        names=("評点 評価点 conditionrating",),
        vague_names="rating",
    ),
    SectionColumn(
        "pci",
        "measure",
        "points",
        valid=(0, 100),
        is_condition=True,
        names=("pci値 pciscore pavementconditionindex",),
    ),
    SectionColumn(
        "paser",
        "measure",
        "points",
        valid=(1, 10),
        is_condition=True,
        names=("paserrating paserscore",),
    ),
    # Of the length surveyed by posts, lane by lane. A mean would hide short bad spots.
    SectionColumn("grade_iii_pct", "measure", "%", valid=(0, 100), is_condition=True),
    SectionColumn(
        "asphalt_cm",
        "measure",
        "cm",
        valid=(0, 100),
        likely=(0, 50),
        least_median=1,
        is_tolerant=True,
        names=(
            "アスファルト厚 アスファルト厚さ アスファルト層厚 アスファルト舗装厚 アスコン厚 as厚 "
            "as層厚 "
            "as舗装厚 表基層厚 asphaltthickness asphaltdepth acthickness hmathickness hmadepth",
        ),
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
        valid=(-1e5, 1e7),
        is_tolerant=True,
        position=44,
        names=(
            "起点距離標 距離標起点 距離標自 起点キロポスト キロポスト起点 起点測点 startpost "
            "frompost "
            "startchainage beginmilepost frommilepost",
        ),
        vague_names="起点 始点 自 start from begin routefrom",
    ),
    SectionColumn(
        "end_m",
        "post",
        "m",
        valid=(-1e5, 1e7),
        is_tolerant=True,
        position=46,
        names=(
            "終点距離標 距離標終点 距離標至 終点キロポスト キロポスト終点 終点測点 endpost topost "
            "endchainage endmilepost tomilepost",
        ),
        vague_names="終点 至 end to routeto",
    ),
    SectionColumn(
        "priority",
        "measure",
        "points",
        valid=(0, 1000),
        likely=(0, 100),
        position=180,
        names=("優先係数 重要度係数 priorityweight",),
    ),
    # A mark's names are also the words that set it in a column that holds several marks.
    SectionColumn(
        "emergency_route",
        "mark",
        valid=(0, 1),
        is_tolerant=True,
        position=190,
        names=(
            "緊急輸送道路 緊急輸送路 緊急輸送 緊急交通路 emergencyroute emergencytransportroute",
        ),
    ),
    SectionColumn(
        "bus_route",
        "mark",
        valid=(0, 1),
        is_tolerant=True,
        position=200,
        names=("バス路線 路線バス バスルート バス通り busroute",),
    ),
    SectionColumn(
        "school_route",
        "mark",
        valid=(0, 1),
        is_tolerant=True,
        position=210,
        names=("通学路 スクールゾーン schoolroute schoolzone",),
    ),
    SectionColumn("funding", "label", is_tolerant=True, names=("fundingprogramme fundingprogram",)),
)
COLUMNS = {column.key: column for column in _DECLARED}
PRICE_COLUMN = SectionColumn(PRICE_PREFIX, "measure", "yen", (1.0, 1e6), likely=(300, 100_000))

CONDITION_COLUMNS = tuple(each.key for each in _DECLARED if each.is_condition)
POST_COLUMNS = tuple(each.key for each in _DECLARED if each.kind == "post")
MARK_COLUMNS = tuple(each.key for each in _DECLARED if each.kind == "mark")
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
