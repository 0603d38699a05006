"""What ledgers call each column, folded as ``spelling.fold`` folds them.

Each string is a rank: where a table has names of two ranks, the earlier is read.
"""

NAMES: dict[str, tuple[str, ...]] = {
    "id": (
        "id 区間id 区間番号 区間no 区間コード 交通調査基本区間番号 プロジェクト プロジェクトid "
        "プロジェクト番号 sectionid sectionno sectionnumber segmentid projectid projectno",
        "管理番号 管理no 管理id 箇所番号 施設番号 施設id 台帳番号 識別番号 assetid linkid",
    ),
    "name": (
        "路線名 路線名称 name routename roadname streetname",
        "道路名 区間名 名称 箇所名 プロジェクト名 sectionname projectname",
        "路線 route road street",
    ),
    "job": ("工区 工区名 工区番号 job jobname jobid",),
    "road_class": ("道路分類 道路の分類 roadclass", "道路種別 道路区分 functionalclass"),
    "traffic_class": (
        "交通量区分 交通区分 設計交通量区分 舗装計画交通量区分 交通量の区分 trafficclass",
    ),
    "soundness": (
        "健全性 健全性区分 健全性の区分 健全性の診断 健全性の診断区分 診断区分 soundness",
    ),
    "length_m": (
        "舗装延長 区間延長 区間長 sectionlength segmentlength pavedlength",
        "延長 長さ length len",
        "実延長 道路延長 路線延長 管理延長 roadlength",
    ),
    "width_m": (
        "舗装幅員 舗装幅 pavedwidth pavementwidth",
        "幅員 幅 巾 巾員 平均幅員 width",
        "車道部幅員",
        "車道幅員 車道幅 carriagewaywidth roadwaywidth",
        "道路幅員 roadwidth",
    ),
    "area_m2": ("舗装面積 pavedarea pavementarea", "面積 車道面積 surfacearea"),
    "lanes": ("車線数 lanes numberoflanes nooflanes numlanes lanecount numberoftravellanes",),
    "ta_cm": (
        "ta 等値換算厚 等値換算厚ta ta等値換算厚 等値換算厚さ 等値換算舗装厚 換算厚 ta値 "
        "equivalentthickness equivalentthicknessta",
    ),
    "age_years": ("供用年数 経過年数 供用後年数 経年 舗装年齢 材齢 age pavementage",),
    "last_repair_year": (
        " ".join(
            f"{latest}{work}{when}"
            for latest in ("", "最終", "最新", "前回", "直近")
            for work in ("修繕", "補修", "舗装", "施工", "舗設", "修繕履歴", "補修履歴")
            for when in ("年", "年度", "年月", "年月日", "日")
        )
        + " 建設年 建設年度 竣工年 竣工年度 供用開始年 供用開始年度 供用年度 "
        "lastrepair lastrepaired "
        "yearlastrepaired lastrepairdate lastoverlay datelastoverlay lastresurfaced lastpaved "
        "yearpaved yearbuilt yearconstructed constructionyear",
    ),
    "wheel_loads": (
        "49kn換算輪数 5t換算輪数 5トン換算輪数 換算輪数 輪数 49kn輪数 5t輪数 49kn輪荷重換算輪数 "
        "輪荷重 輪荷重数 wheelloads wheelload dailywheelloads 49knwheelloads wheelloads49kn",
    ),
    "cbr": ("設計cbr designcbr", "cbr cbr値 路床cbr 区間cbr subgradecbr"),
    "inspection_year": (
        "点検年度 点検年 点検日 点検年月 点検年月日 点検実施年度 最終点検年度 inspectionyear "
        "inspectiondate inspected yearinspected dateinspected daterated lastinspectiondate",
        "調査年度 調査年 調査日 調査年月 調査年月日 測定年度 測定年 測定日 測定年月日 surveyyear "
        "surveydate psiyear mciyear",
        "iriyear",
    ),
    "psi": ("psi psi値 供用性指数 供用性指数psi presentserviceabilityindex",),
    "mci": ("mci mci値 維持管理指数 維持管理指数mci",),
    "iri": ("iri iri値 国際ラフネス指数 縦断凹凸iri iri縦断凹凸 平たん性iri 平坦性iri",),
    "cracking_pct": (
        "ひび割れ率 ひびわれ率 ひび割率 ヒビ割れ率 クラック率 crackingratio crackingrate cracking",
    ),
    "rutting_mm": (
        "わだち掘れ量 わだち掘れ深さ わだち掘れ量平均 平均わだち掘れ量 わだち量 わだちぼれ量 "
        "轍掘れ量 わだち掘れ平均 rutting rutdepth",
    ),
    "roughness_mm": ("平たん性 平坦性 平たん性σ 平坦性σ σ roughnessσ",),
    "rating": ("評点 評価点 conditionrating pci paser",),
    "surface_cm": ("表層厚 表層厚さ surfacecourse surfacethickness",),
    "binder_cm": ("基層厚 基層厚さ bindercourse binderthickness",),
    "stabilised_cm": ("瀝青安定処理厚 as安定処理厚 stabilisedbase stabilizedbase",),
    "base_cm": ("上層路盤厚 上層路盤厚さ basecourse basethickness",),
    "subbase_cm": ("下層路盤厚 下層路盤厚さ subbasecourse subbasethickness",),
    "start_m": (
        "起点距離標 距離標起点 距離標自 起点キロポスト キロポスト起点 起点測点 startpost frompost "
        "startchainage",
    ),
    "end_m": (
        "終点距離標 距離標終点 距離標至 終点キロポスト キロポスト終点 終点測点 endpost topost "
        "endchainage",
    ),
}

# Names that often mean something else. They count only if the cells below bear them out.
VAGUE_NAMES = {
    "id": "区間 section segment project 整理番号 番号 no 連番 通し番号 コード code 路線番号",
    "road_class": "分類 class",
    "soundness": "健全度 判定区分",
    "area_m2": "area",
    "lanes": "車線",
    "rating": "rating",
    "cracking_pct": "ひび割れ ひびわれ",
    "rutting_mm": "わだち掘れ わだち",
    "surface_cm": "表層 surface",
    "binder_cm": "基層 binder",
    "stabilised_cm": "瀝青安定処理",
    "base_cm": "上層路盤 base",
    "subbase_cm": "下層路盤 subbase",
    "start_m": "起点 始点 自 start from",
    "end_m": "終点 至 end to",
}

# Traffic is named by what is counted, and apart from that by where it is counted.
ALL_VEHICLES = "交通量 日交通量 自動車交通量 traffic trafficvolume dailytraffic vehicles"
ALL_VEHICLES_BOTH_WAYS = "aadt adt 年平均日交通量 24時間交通量 24h交通量 24時間自動車類交通量"
HEAVY_VEHICLES = (
    "大型車交通量 大型交通量 大型車 大型車台数 舗装計画交通量 24時間大型車交通量 "
    "24時間自動車類交通量大型車 heavyvehicles heavytraffic trucks"
)
PER_LANE = "[1一]?車線(?:あたり|当た?り|別)?の?|perlane|inalane|lane"
BOTH_WAYS = "上下線?合計|上下線?計|上下|両方向|断面|往復|合計|total|both(?:directions|ways)|twoway"
ONE_WAY = "[1一片]?方向(?:あたり|当た?り)?|片側|oneway|(?:one|per)direction"

# Under one of these in the row above, 幅員 or ひび割れ率 is not the carriageway's as it is now.
OTHER_SUBJECTS = (
    "歩道|自転車|路肩|中央帯|側溝|橋梁|トンネル|未舗装|砂利|起点側|終点側|前回|前年|予定|計画|"
    "修繕予定|修繕計画|補修予定|補修計画|予測|目標|次回|"
    "sidewalk|footway|shoulder|median|bridge|previous|planned|target|next"
)

# 道路種別 in the 道路交通センサス, from code 1 on, and the road class that each is read as.
CENSUS_ID = "交通調査基本区間番号"
_CENSUS_KINDS = {
    "高速自動車国道": "高速道路",
    "都市高速道路": "高速道路",
    "一般国道": "一般国道",
    "主要地方道(都道府県道)": "主要地方道",
    "主要地方道(指定市市道)": "主要地方道",
    "一般都道府県道": "一般県道",
    "指定市の一般市道": "一般県道",
}
CENSUS_ROAD_KINDS = {
    spelling: road_class
    for code, (kind, road_class) in enumerate(_CENSUS_KINDS.items(), 1)
    for spelling in (str(code), kind, f"{code}:{kind}")
}
