/* The codes of the two data streams that a host sends to a printer: the SNA character string
 * (SCS, LU type 1) and the 3270 data stream (DSC, LU type 3). The spooler writes them and the
 * printer reads them. */
#ifndef FORMATS_PRINT_CODES_H
#define FORMATS_PRINT_CODES_H

enum scs_control {
    SCS_NUL = 0x00,
    SCS_VCS = 0x04, /* vertical channel select: a channel code follows */
    SCS_HT = 0x05,
    SCS_GE = 0x08, /* graphic escape: a character of the alternate set follows */
    SCS_VT = 0x0B,
    SCS_FF = 0x0C,
    SCS_CR = 0x0D,
    SCS_SO = 0x0E,
    SCS_SI = 0x0F,
    SCS_ENP = 0x14,
    SCS_NL = 0x15,
    SCS_BS = 0x16,
    SCS_IRS = 0x1E,
    SCS_INP = 0x24,
    SCS_LF = 0x25,
    SCS_ESC = 0x27, /* begins a command in the printer's own language */
    SCS_SA = 0x28,  /* set attribute: type, value */
    SCS_CSP = 0x2B, /* control sequence prefix: class, count (which counts itself), parameters */
    SCS_BEL = 0x2F,
    SCS_PP = 0x34,  /* presentation position: function, value */
    SCS_TRN = 0x35, /* transparent: count, then that many bytes */
    SCS_FIRST_GRAPHIC = 0x40,
};

/* The classes that follow SCS_CSP. */
enum scs_class {
    SCS_SHF = 0xC1,    /* set horizontal format: width, left and right margins, tab stops */
    SCS_SVF = 0xC2,    /* set vertical format: length, top and bottom margins, vertical stops */
    SCS_SLD = 0xC6,    /* set line density, in points */
    SCS_SGEA = 0xC8,   /* set graphic error action */
    SCS_D2 = 0xD2,     /* the first parameter names the control */
    SCS_D2_SPD = 0x29, /* set print density */
};

enum scs_channel_code {
    SCS_CHANNEL_1 = 0x81,
    SCS_CHANNEL_9 = 0x89,
    SCS_CHANNEL_10 = 0x7A,
    SCS_CHANNEL_12 = 0x7C,
};

enum scs_position_function {
    SCS_PP_COLUMN = 0xC0,
    SCS_PP_RIGHT = 0xC8,
    SCS_PP_LINE = 0xC4,
    SCS_PP_DOWN = 0x4C,
};

/* Attribute types and values, the same in both streams. */
enum print_attribute {
    ATTRIBUTE_RESET = 0x00,
    ATTRIBUTE_HIGHLIGHT = 0x41,
    ATTRIBUTE_FIELD = 0xC0,
    HIGHLIGHT_UNDERLINE = 0xF4,
};

/* Each command has a code for SNA and one for a channel-attached controller. */
enum dsc_command {
    DSC_WRITE = 0xF1,
    DSC_ERASE_WRITE = 0xF5,
    DSC_ERASE_WRITE_ALTERNATE = 0x7E,
    DSC_ERASE_UNPROTECTED = 0x6F,
    DSC_WRITE_STRUCTURED = 0xF3,
    DSC_LOCAL_WRITE = 0x01,
    DSC_LOCAL_NO_OPERATION = 0x03,
    DSC_LOCAL_ERASE_WRITE = 0x05,
    DSC_LOCAL_ERASE_WRITE_ALTERNATE = 0x0D,
    DSC_LOCAL_ERASE_UNPROTECTED = 0x0F,
    DSC_LOCAL_WRITE_STRUCTURED = 0x11,
};

/* The write control character. */
enum dsc_wcc {
    WCC_START_PRINT = 0x08,
    WCC_FORMAT = 0x30,
    WCC_40_COLUMNS = 0x10,
    WCC_64_COLUMNS = 0x20,
    WCC_80_COLUMNS = 0x30,
    WCC_PRINT_UNFORMATTED = 0xC8,
};

enum dsc_order {
    DSC_PT = 0x05,  /* program tab */
    DSC_GE = 0x08,  /* graphic escape */
    DSC_SBA = 0x11, /* set buffer address */
    DSC_EUA = 0x12, /* erase unprotected to address */
    DSC_IC = 0x13,  /* insert cursor */
    DSC_SF = 0x1D,  /* start field */
    DSC_SA = 0x28,  /* set attribute */
    DSC_SFE = 0x29, /* start field extended */
    DSC_MF = 0x2C,  /* modify field */
    DSC_RA = 0x3C,  /* repeat to address */
};

/* Controls that take a place in the buffer. */
enum dsc_control {
    DSC_NUL = 0x00,
    DSC_FF = 0x0C,
    DSC_CR = 0x0D,
    DSC_NL = 0x15,
    DSC_EM = 0x19,
    DSC_DUP = 0x1C,
    DSC_FM = 0x1E,
};

enum dsc_field_attribute {
    FIELD_PROTECTED = 0x20,
    FIELD_HIDDEN = 0x0C, /* both bits */
};

#endif
