# The fields of JR/T 0017 files 03 to 07 by shape. C12: 12 bytes of text. N16.2: 16 digits, the last 2 of them decimals.
20:
  C1: [AcceptMethod, AccountStatus, AllowBreachRedempt, AnnouncFlag, BusinessFinishFlag, ChargeType, CollectFeeType,
    ConvertStatus, DefDividendMethod, DetailFlag, DividendType, FeeCalculator, ForceRedemptionType, FromTAFlag,
    FrozenCause, FrozenMethod, FundDayIncomeFlag, FundIncomeFlag, FundStatus, FundYearIncomeRateFlag,
    IndividualOrInstitution, IssueTypeByIndi, IssueTypeByInst, LargeBuyFlag, LargeRedemptionFlag, NetValueType,
    NewIncomeFlag, PeriodSubTimeUnit, PeriodicStatus, RationType, RedemptionInAdvanceFlag, RedemptionReason,
    ShareClass, SharesAdjustmentFlag, SourceType, SubsType, TakeIncomeFlag, TargetShareType, TransferAgencyStatus,
    TransferDirection, UndistributeMonetaryIncomeFlag, WholeFlag, YieldFlag]
  C2: [CapitalMode, DetailCapticalMode, FundType, RegistrarCode, TargetRegistrarCode]
  C3: [BusinessCode, CurrencyType, CustodianCode, FundManagerCode, FundSponsor, SalesPromotion, SideBagFlag,
    TransferReason]
  C4: [RegionCode, ReturnCode, TargetRegionCode]
  C5: [SerialNoOfPeriodicSubs, VarietyCodeOfPeriodicSubs]
  C6: [CodeOfTargetFund, CombineNum, FundCode, MainFundCode, TransactionTime]
  C8: [AlternationDate, BeginDateOfPeriodicSubs, DateOfPeriodicSubs, DividentDate, DownLoaddate,
    EndDateOfPeriodicSubs, FreezingDeadline, FutureBuyDate, FutureSubscribeDate, IPOEndDate, IPOStartDate,
    NextTradeDate, NextTradeEndDate, OriginalAppDate, OriginalCfmDate, OriginalSubsDate, RedemptionDateInAdvance,
    RegistrationDate, ShareRegisterDate, TradingMethod, TransactionCfmDate, TransactionDate,
    TransferDateThroughClearingAgency, UpdateDate, XRDate]
  C9: [BranchCode, DistributorCode, NetNo, TargetBranchCode, TargetDistributorCode]
  C12: [Broker, CustomerNo, TAAccountID, TargetTAAccountID]
  C17: [TargetTransactionAccountID, TransactionAccountID]
  C19: [DepositAcct]
  C20: [ClearingAgency, GeneralTASerialNO, IMEI, MACAddress, OriginalSerialNo, RationProtocolNo, TASerialNO]
  C24: [AppSheetSerialNo, OriginalAppSheetNo]
  C30: [FundServerTel, FundTypeName]
  C32: [UUID]
  C40: [AcctNoOfInvestorInClearingAgency, FundInternetAddress, FundManagerName, FundName, IPAddress, PurposeOfPeSubs,
    RegistrarName]
  C60: [ErrorDetail, Specification]
  C200: [AcctNameOfInvestorInClearingAgency]
  N2.0: [SendDayOfPeriodicSubs, ValidPeriod]
  N5.0: [DaysRedemptionInAdvance, FrequencyOfPeSubs, TermOfPeriodicSubs]
  N5.4: [BackenloadDiscount, DiscountRateOfCommission]
  N7.2: [ValueLine]
  N7.4: [AccumulativeNAV, FaceValue, GuaranteedNAV, ManagerRealRatio, NAV, TargetFundPrice, TargetNAV, TradingPrice]
  N8.5: [FundIncome, FundYearIncomeRate, SalePercent, TotalDivident, Yield]
  N9.8: [RateFee, SpecifyRateFee]
  N10.0: [DrawBonusUnit]
  N10.2: [AgencyFee, Charge, Interest, MinFee, OtherFee1, TotalTransFee, TransferFee]
  N16.2: [AchievementCompen, AchievementPay, AmountOfPeriodicSubs, ApplicationAmount, ApplicationVol, AvailableVol,
    BasisforCalculatingDividend, BatchNumOfPeSubs, BreachFee, BreachFeeBackToFund, CfmVolOfTargetFund,
    ChangeAgencyFee, ChangeFee, ConfirmedAmount, ConfirmedVol, DividendAmount, DividendPerUnit, DividendRatio,
    FrozenBalance, FrozenSharesforReinvest, FundDayIncome, FundSize, FundVolBalance, GuaranteedAmount,
    IndiAppSubsAmount, IndiAppSubsVol, IndiDayMaxSumBuy, IndiDayMaxSumRedeem, IndiMaxPurchase, IndiMaxRedeem,
    InstAppSubsAmnt, InstAppSubsVol, InstDayMaxSumBuy, InstDayMaxSumRedeem, InstMaxPurchase, InstMaxRedeem,
    InterestTax, MaxRedemptionVol, MaxSubsAmountByIndi, MaxSubsAmountByInst, MaxSubsVolByIndi, MaxSubsVolByInst,
    MinAccountBalance, MinAmountByInst, MinAppBidsAmountByIndi, MinAppBidsAmountByInst, MinBidsAmountByIndi,
    MinBidsAmountByInst, MinInterconvertVol, MinRedemptionVol, MinSubsAmountByIndi, MinSubsVolByIndi, MinVolByInst,
    NewIncome, OtherFee2, PunishFee, RaiseInterest, RecuperateAgencyFee, RecuperateFee, RefundAmount, SpecifyFee,
    StampDuty, Tax, TotalBackendLoad, TotalBackendLoadVol, TotalFrozenVol, TotalFundVol, TotalVolOfDistributorInTA,
    UndistributeMonetaryIncome, UnitSubsAmountByIndi, UnitSubsAmountByInst, UnitSubsVolByIndi, UnitSubsVolByInst,
    VolOfDividendforReinvestment, VolumeByInterest]
# Those that version 22 changed.
22:
  C18: [CustodianCode, FundManagerCode, FundSponsor, RegistrarCode, TargetRegistrarCode]
  C40: [DepositAcct, FundServerTel]
  C100: [FundManagerName, RegistrarName]
  C200: [FundInternetAddress, FundName]
  N16.2: [AgencyFee, Charge, Interest, MinFee, OtherFee1, TotalTransFee, TransferFee]
  N16.8: [AccumulativeNAV, FaceValue, GuaranteedNAV, NAV, SalePercent, TargetFundPrice, TargetNAV, TotalDivident,
    TradingPrice]
