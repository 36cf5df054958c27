/** A head seen from its left, facing left, in a box of 260 by 220. The manual's picture is drawn from these too. */
export const HOLDING = {
  canal: { x: 139, y: 108 },
  head: "M104 214C106 196 104 184 98 176C84 180 70 178 67 168C65 161 68 156 63 151C61 148 65 145 62 141C60 138 64 135 62 131C55 130 49 127 51 122C56 112 63 104 62 94C58 48 88 18 132 18C178 18 204 48 202 90C201 120 184 138 178 160C175 178 180 198 188 214",
  eye: "M73 96q7 4 14 0",
  ear: "M133 95C134 78 158 74 163 92C167 108 156 118 152 128C148 138 135 136 135 124",
  fold: "M141 94C144 85 155 86 155 98C155 106 151 111 147 115",
  /** Up from the microphone, over the top of the ear, and down behind it. */
  cable: "M138 103C128 90 132 73 149 72C168 72 174 94 171 116C168 146 160 178 164 214",
  /** Its bottom edge is at the canal, and the rest lies behind the ear. */
  phone: "M150 100l70 30q6 3 4 9l-11 26q-3 6-9 4l-70-30q-6-3-4-9l11-26q3-6 9-4z",
  waves: ["M34 88q-9 20 0 40", "M22 80q-13 28 0 56", "M11 72q-16 36 0 72"],
};
