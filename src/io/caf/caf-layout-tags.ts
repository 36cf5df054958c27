/** Core Audio's layout tags, by their upper 16 bits, in ffmpeg's names. Ls and Rs are surrounds that may be sides or backs. */
// biome-ignore format: related tags share a row
export const LAYOUT_TAGS: Record<number, string | undefined> = {
  100: "FC", 101: "FL FR", 102: "FL FR", 103: "FL FR", 105: "FL FR", 106: "FL FR", 107: "W X Y Z",
  108: "FL FR BL BR", 109: "FL FR BL BR FC", 110: "FL FR BL BR FC BC", 111: "FL FR BL BR FC BC SL SR",
  112: "FL FR BL BR TFL TFR TBL TBR",
  // MPEG and ITU
  113: "FL FR FC", 114: "FC FL FR", 115: "FL FR FC BC", 116: "FC FL FR BC",
  117: "FL FR FC Ls Rs", 118: "FL FR Ls Rs FC", 119: "FL FC FR Ls Rs", 120: "FC FL FR Ls Rs",
  121: "FL FR FC LFE Ls Rs", 122: "FL FR Ls Rs FC LFE", 123: "FL FC FR Ls Rs LFE", 124: "FC FL FR Ls Rs LFE",
  125: "FL FR FC LFE Ls Rs BC", 126: "FL FR FC LFE Ls Rs FLC FRC", 127: "FC FLC FRC FL FR Ls Rs LFE",
  128: "FL FR FC LFE Ls Rs BL BR", 129: "FL FR Ls Rs FC LFE FLC FRC", 130: "FL FR FC LFE Ls Rs NA NA",
  131: "FL FR BC", 132: "FL FR Ls Rs",
  216: "FL FR BL BR FC", 217: "FL FR BL BR FC LFE", 218: "FL FR Ls Rs FC BC LFE", 219: "FL FR BL BR Ls Rs FC LFE",
  // DVD and Audio Units
  133: "FL FR LFE", 134: "FL FR LFE BC", 135: "FL FR LFE Ls Rs", 136: "FL FR FC LFE", 137: "FL FR FC LFE BC",
  138: "FL FR Ls Rs LFE", 139: "FL FR Ls Rs FC BC", 140: "FL FR Ls Rs FC BL BR", 148: "FL FR Ls Rs FC FLC FRC",
  // AAC
  141: "FC FL FR Ls Rs BC", 142: "FC FL FR Ls Rs BC LFE", 143: "FC FL FR Ls Rs BL BR",
  144: "FC FL FR Ls Rs BL BR BC", 183: "FC FL FR Ls Rs BL BR LFE", 184: "FC FL FR Ls Rs LFE TFL TFR",
  // 10.2
  145: "FL FR FC TFC SL SR Ls Rs TFL TFR WL WR BC BC LFE LFE2",
  146: "FL FR FC TFC SL SR Ls Rs TFL TFR WL WR BC BC LFE LFE2 FLC FRC NA NA NA",
  // AC-3 and E-AC-3
  149: "FC LFE", 150: "FL FC FR", 151: "FL FC FR BC", 152: "FL FC FR LFE", 153: "FL FR BC LFE",
  154: "FL FC FR BC LFE", 155: "FL FC FR Ls Rs BC", 156: "FL FC FR Ls Rs BL BR",
  157: "FL FC FR Ls Rs LFE BC", 158: "FL FC FR Ls Rs LFE TC", 159: "FL FC FR Ls Rs LFE TFC",
  160: "FL FC FR Ls Rs LFE BL BR", 161: "FL FC FR Ls Rs LFE FLC FRC", 162: "FL FC FR Ls Rs LFE SL SR",
  163: "FL FC FR Ls Rs LFE WL WR", 164: "FL FC FR Ls Rs LFE TFL TFR", 165: "FL FC FR Ls Rs LFE BC TC",
  166: "FL FC FR Ls Rs LFE BC TFC", 167: "FL FC FR Ls Rs LFE TC TFC",
  // DTS
  168: "FC FL FR LFE", 169: "FC FL FR BC LFE", 170: "FLC FRC FL FR Ls Rs", 171: "FC FL FR BL BR TC",
  172: "FC BC FL FR BL BR", 173: "FLC FRC FL FR Ls Rs LFE", 174: "FC FL FR BL BR TC LFE",
  175: "FC BC FL FR BL BR LFE", 176: "FLC FC FRC FL FR Ls Rs", 177: "FLC FC FRC FL FR Ls Rs LFE",
  178: "FLC FRC FL FR Ls Rs BL BR", 179: "FLC FC FRC FL FR Ls BC Rs", 180: "FLC FRC FL FR Ls Rs BL BR LFE",
  181: "FLC FC FRC FL FR Ls BC Rs LFE", 182: "FC FL FR Ls Rs LFE BC",
  // WAVE
  185: "FL FR BL BR", 186: "FL FR FC BL BR", 187: "FL FR FC LFE BL BR", 188: "FL FR FC LFE BC Ls Rs",
  189: "FL FR FC LFE BL BR Ls Rs",
  // Atmos
  192: "FL FR FC LFE Ls Rs BL BR TFL TFR TBL TBR", 193: "FL FR FC LFE Ls Rs BL BR WL WR TFL TFR TSL TSR TBL TBR",
  194: "FL FR FC LFE Ls Rs TSL TSR", 195: "FL FR FC LFE Ls Rs TFL TFR TBL TBR", 196: "FL FR FC LFE Ls Rs BL BR TSL TSR",
  // Logic
  197: "FL FR BC FC", 198: "FL FR Ls Rs BC FC", 199: "FL FR Ls Rs BC FC LFE", 200: "FL FC FR Ls BC Rs LFE",
  201: "FL FR Ls Rs BL BR FC LFE", 202: "FL FR BL BR Ls Rs FC LFE TFL TFR TBL TBR",
  203: "FL FR BL BR Ls Rs FC LFE TFL TFR TSL TSR TBL TBR",
  // ISO/IEC 23091-3
  204: "FLC FRC FC LFE BL BR FL FR BC LFE2 SL SR TFL TFR TFC TC TBL TBR TSL TSR TBC BFC BFL BFR",
  205: "FL FR FC LFE Ls Rs TFL TFR", 206: "FL FR FC LFE BL BR LFE2 SL SR TFL TFR TBC",
  207: "FL FR FC LFE Ls Rs TFL TFR TBL TBR", 208: "FL FR FC LFE Ls Rs TFL TFR TFC TBL TBR TC",
  209: "FL FR FC LFE Ls Rs BL BR TFL TFR TFC TBL TBR TC", 210: "FL FR FC LFE BL BR SL SR TFL TFR TBL TBR",
  // Ogg
  212: "FL FC FR BL BR", 213: "FL FC FR BL BR LFE", 214: "FL FC FR Ls Rs BC LFE", 215: "FL FC FR Ls Rs BL BR LFE",
};

/** Core Audio's labels for single channels. Those for no speaker, such as a click track, are NA. */
// biome-ignore format: related labels share a row
export const CHANNEL_CODES: Record<number, string | undefined> = {
  0: "NA", 1: "FL", 2: "FR", 3: "FC", 4: "LFE", 5: "Ls", 6: "Rs", 7: "FLC", 8: "FRC", 9: "BC", 10: "SL", 11: "SR",
  12: "TC", 13: "TFL", 14: "TFC", 15: "TFR", 16: "TBL", 17: "TBC", 18: "TBR",
  33: "BL", 34: "BR", 35: "WL", 36: "WR", 37: "LFE2", 38: "DL", 39: "DR", 40: "NA", 41: "NA", 42: "FC", 43: "NA",
  44: "BC", 45: "NA", 49: "TSL", 51: "TSR", 52: "TBL", 53: "TBC", 54: "TBR", 55: "SL", 56: "SR",
  57: "BFL", 58: "BFR", 59: "BFC", 60: "TBL", 61: "TBR", 62: "LFE2",
  200: "W", 201: "X", 202: "Y", 203: "Z", 206: "FL", 207: "FR", 208: "FL", 209: "FR", 301: "FL", 302: "FR",
  304: "NA", 305: "NA",
};
