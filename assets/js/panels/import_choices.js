// The options that settle what a table leaves open, each as [field of ImportOptions, label, choices].

const UNITS = [
  ["day", "Days"],
  ["week", "Weeks"],
  ["month", "Months"],
];
export const CHOICES = [
  ["period", "Period to sum by", [["", "As it is"], ...UNITS]],
  [
    "fit",
    "Use the history",
    [
      ["", "Replay it"],
      ...["normal", "poisson", "negative_binomial", "ar1", "uniform", "constant"].map((kind) => [
        kind,
        `Fit: ${kind.replace("_", " ")}`,
      ]),
    ],
  ],
  [
    "lead_time_unit",
    "Lead time unit",
    [
      ["", "As headed"],
      ["minute", "Minutes"],
      ["hour", "Hours"],
      ["working_day", "Working days"],
      ...UNITS,
      ["period", "Periods"],
    ],
  ],
  [
    "date_order",
    "Date order",
    [
      ["", "Detect"],
      ["dmy", "Day, month, year"],
      ["mdy", "Month, day, year"],
      ["ymd", "Year, month, day"],
    ],
  ],
  [
    "decimal_mark",
    "Decimal mark",
    [
      ["", "Detect"],
      ["point", "Point: 1,234.5"],
      ["comma", "Comma: 1.234,5"],
    ],
  ],
  [
    "encoding",
    "Encoding",
    [
      ["", "Detect"],
      ["utf-8", "UTF-8"],
      ["cp1252", "Western (cp1252)"],
      ["cp1250", "Central European (cp1250)"],
      ["cp1251", "Cyrillic (cp1251)"],
      ["cp1253", "Greek (cp1253)"],
      ["cp1254", "Turkish (cp1254)"],
      ["cp1255", "Hebrew (cp1255)"],
      ["cp1256", "Arabic (cp1256)"],
      ["cp1257", "Baltic (cp1257)"],
      ["cp850", "DOS (cp850)"],
      ["cp852", "DOS Central European (cp852)"],
      ["cp866", "DOS Cyrillic (cp866)"],
      ["koi8_r", "KOI8-R"],
      ["mac_roman", "Mac Roman"],
      ["cp932", "Japanese (cp932)"],
      ["gbk", "Chinese (gbk)"],
      ["cp950", "Chinese, Big5 (cp950)"],
      ["cp874", "Thai (cp874)"],
      ["cp949", "Korean (cp949)"],
    ],
  ],
];
